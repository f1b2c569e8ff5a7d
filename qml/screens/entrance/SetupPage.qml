import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: page

    property bool wired: false
    readonly property bool differ: again.text !== password.text

    spacing: Theme.gap
    Component.onCompleted: name.takeFocus()

    Card {
        ems: 30

        Heading { text: qsTr("The first administrator") }
        Note { text: qsTr("The administrator makes the other accounts, and sees no patient's results.") }
        Field { id: name; label: qsTr("Full name") }
        Field { id: login; label: qsTr("Login") }
        Field { id: password; label: qsTr("Password"); secret: true }
        Field { id: again; label: qsTr("The password again"); secret: true }
        Field { id: backups; label: qsTr("A folder on another disk, for the backups"); hint: qsTr("It can be set later") }
        Tick {
            text: qsTr("Instruments are wired to this computer")
            ticked: page.wired
            onClicked: page.wired = !ticked
        }
        Banner { text: again.text !== "" && page.differ ? qsTr("The two passwords differ.") : "" }
        Banner { tone: Tone.Bad; text: Lab.entrance.problem }
        Spring {}
        Line {
            PushButton { text: qsTr("Back"); onClicked: Lab.entrance.begin() }
            Spring {}
            PushButton {
                text: qsTr("Set up the lab")
                primary: true
                enabled: !page.differ && password.text !== "" && !Lab.busy
                onClicked: Lab.entrance.setUp(login.text, name.text, password.text, page.wired ? wiring.text : "", backups.text)
            }
        }
    }
    WiringCard { id: wiring; enabled: page.wired; opacity: enabled ? 1 : 0.5 }
}
