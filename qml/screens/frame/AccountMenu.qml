import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

DropMenu {
    id: menu

    component Command: PushButton {
        Layout.fillWidth: true
    }
    component Part: PushButton {
        property string role

        visible: Array.from(Lab.entrance.roles).includes(role) && Lab.entrance.role !== role
        Layout.fillWidth: true
        onClicked: Lab.entrance.become(role)
    }

    Connections {
        target: Lab.entrance
        function onChanged(): void { menu.close() }
    }
    Part { role: "technician"; text: qsTr("Be the technician") }
    Part { role: "physician"; text: qsTr("Be the physician") }
    Part { role: "engineer"; text: qsTr("Be the engineer") }
    Part { role: "administrator"; text: qsTr("Be the administrator") }
    Command { text: qsTr("Lock the screen"); onClicked: Lab.entrance.lock() }
    Command {
        text: qsTr("Change my password…")
        visible: !Lab.entrance.simulated
        onClicked: {
            menu.close()
            password.askFor(Lab.entrance.login)
        }
    }
    Command {
        text: Lab.entrance.simulated ? qsTr("Leave the virtual lab") : qsTr("Sign out")
        onClicked: Lab.entrance.begin()
    }
    PasswordSheet { id: password }
}
