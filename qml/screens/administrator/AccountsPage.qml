pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    spacing: Theme.gap
    Component.onCompleted: {
        Lab.administration.refresh()
        Lab.safekeeping.refresh()
    }

    Card {
        Line {
            Heading { text: qsTr("Accounts"); size: 1.4 }
            PushButton { text: qsTr("New account…"); primary: true; onClicked: account.edit("", "technician") }
        }
        Banner {
            text: Lab.entrance.recoveryCode === "" ? ""
                  : qsTr("The recovery code is\n%1\nIt opens the backups if every password is forgotten, and is not shown again. Keep it locked away from this computer.").arg(Lab.entrance.recoveryCode)

            PushButton { text: qsTr("I have written it down"); onClicked: Lab.entrance.recoveryCode = "" }
        }
        Listing {
            label: qsTr("Accounts")
            model: Lab.administration.accounts
            delegate: Entry {
                id: entry

                required property string login
                required property string name
                required property string role
                required property string held
                required property bool active
                required property bool local

                text: name

                TwoLines { first: entry.name; second: entry.login; remark: entry.role }
                Tick {
                    text: qsTr("May sign in")
                    ticked: entry.active
                    Layout.fillWidth: false
                    onClicked: Lab.administration.setActive(entry.login, !ticked)
                }
                PushButton { text: qsTr("Roles…"); onClicked: account.edit(entry.login, entry.held) }
                PushButton { text: qsTr("New password…"); enabled: entry.local; onClicked: password.askFor(entry.login) }
            }
        }
    }
    UpkeepCard { ems: 42 }
    Connections {
        target: Lab.entrance

        function onRecoveryCodeChanged(): void { Lab.safekeeping.backUpIfDue() }
    }
    AccountSheet { id: account }
    PasswordSheet { id: password }
}
