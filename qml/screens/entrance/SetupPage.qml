import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: page

    property bool wired: false
    readonly property bool differ: again.text !== password.text

    spacing: Theme.gap
    Component.onCompleted: lab.takeFocus()

    Card {
        ems: 34
        spacing: 0.5 * Theme.em

        Heading { text: qsTr("1. Your lab") }
        Field { id: lab; hint: qsTr("Its name, for the head of every report") }
        Heading { text: qsTr("2. The first administrator"); topPadding: 0.6 * Theme.em }
        Note { text: qsTr("The administrator makes the other accounts, and sees no patient's results.") }
        Line {
            Field { id: name; label: qsTr("Full name") }
            Field { id: login; label: qsTr("Login") }
        }
        Line {
            Field { id: password; label: qsTr("Password"); secret: true }
            Field { id: again; label: qsTr("The password again"); secret: true }
        }
        Heading { text: qsTr("3. Backups"); topPadding: 0.6 * Theme.em }
        Field { id: backups; label: qsTr("A folder on another disk, for the backups"); hint: qsTr("It can be set later") }
        Heading { text: qsTr("4. The rig"); topPadding: 0.6 * Theme.em }
        Tick {
            text: qsTr("Instruments are wired to this computer")
            ticked: page.wired
            onClicked: page.wired = !ticked
        }
        Choice {
            visible: page.wired
            label: qsTr("Start from the wiring of")
            options: [qsTr("A whole lab"), qsTr("A spirometer"), qsTr("A helium circuit that is worked by hand")]
            onChosen: place => {
                current = place
                Lab.preferences.wiringDraft = Lab.preferences.exampleRigs[place]
            }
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
                onClicked: Lab.entrance.setUp(lab.text, login.text, name.text, password.text, page.wired ? wiring.text : "", backups.text)
            }
        }
    }
    WiringCard { id: wiring; enabled: page.wired; opacity: enabled ? 1 : 0.5 }
}
