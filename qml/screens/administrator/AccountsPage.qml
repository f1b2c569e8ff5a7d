pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    spacing: Theme.gap
    Component.onCompleted: Lab.administration.refresh()

    Card {
        Line {
            Heading { text: qsTr("Accounts"); size: 1.4 }
            PushButton { text: qsTr("New account…"); primary: true; onClicked: account.open() }
        }
        Listing {
            label: qsTr("Accounts")
            model: Lab.administration.accounts
            delegate: Entry {
                id: entry

                required property string login
                required property string name
                required property string role
                required property bool active

                text: name

                TwoLines { first: entry.name; second: entry.login }
                Cell { ems: 9; text: entry.role }
                Tick {
                    text: qsTr("May sign in")
                    ticked: entry.active
                    Layout.fillWidth: false
                    onClicked: Lab.administration.setActive(entry.login, !ticked)
                }
                PushButton { text: qsTr("New password…"); onClicked: password.askFor(entry.login) }
            }
        }
    }
    Card {
        ems: 34

        Heading { text: qsTr("Backups"); size: 1.4 }
        Listing {
            label: qsTr("Backups")
            model: Lab.administration.backups
            emptyTitle: qsTr("No backup yet")
            emptyHint: qsTr("When one is due, it is made as someone locks the screen or signs out.")
            delegate: Entry {
                id: backup

                required property string name
                required property string size

                text: name

                Cell { text: backup.name; elide: Text.ElideLeft }
                Words { text: backup.size; color: Theme.muted }
            }
        }
        Line {
            PushButton { text: qsTr("Back up now"); onClicked: Lab.administration.backUp() }
            PushButton { text: qsTr("Check the store"); onClicked: Lab.administration.checkStore() }
        }
    }
    AccountSheet { id: account }
    PasswordSheet { id: password }
}
