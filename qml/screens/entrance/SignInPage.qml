import QtQuick
import PftLab.Controls
import PftLab.Models

Item {
    id: page

    readonly property bool locked: Lab.entrance.stage === "locked"

    function enter(): void {
        if (Lab.entrance.simulated)
            Lab.entrance.become(Lab.entrance.role || "technician")
        else
            Lab.entrance.signIn(login.text, password.text)
        password.text = ""
    }

    Component.onCompleted: {
        login.text = Lab.entrance.login
        if (Lab.entrance.simulated)
            go.forceActiveFocus()
        else if (locked)
            password.takeFocus()
        else
            login.takeFocus()
    }

    Card {
        anchors.centerIn: parent
        width: 27 * Theme.em
        padding: 2 * Theme.em

        Heading { text: page.locked ? qsTr("Locked") : qsTr("Sign in"); size: 1.6 }
        Note {
            text: page.locked ? qsTr("The work of %1 is as it was left.").arg(Lab.entrance.name) : Lab.preferences.labName
        }
        Field {
            id: login
            label: qsTr("Login")
            visible: !Lab.entrance.simulated
            onAccepted: password.takeFocus()
        }
        Field {
            id: password
            label: qsTr("Password")
            secret: true
            visible: !Lab.entrance.simulated
            onAccepted: page.enter()
        }
        Banner { tone: Tone.Bad; text: Lab.entrance.problem }
        Line {
            PushButton { id: go; text: page.locked ? qsTr("Unlock") : qsTr("Sign in"); primary: true; onClicked: page.enter() }
            Spring {}
            PushButton {
                text: qsTr("Open the virtual lab")
                visible: !page.locked
                flat: true
                onClicked: Lab.entrance.openVirtualLab()
            }
        }
    }
}
