pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// A new account, or the roles of one that exists.
Sheet {
    id: sheet

    property string existing
    property string roles
    property bool inDirectory: false

    component RoleTick: Tick {
        property string role

        ticked: sheet.roles.includes(role)
        onClicked: sheet.roles = ticked ? sheet.roles.replace(role, "") : sheet.roles + " " + role
    }

    function edit(account: string, held: string): void {
        existing = account
        roles = held
        open()
    }

    title: existing === "" ? qsTr("New account") : qsTr("The roles of %1").arg(existing)
    action: existing === "" ? qsTr("Add") : qsTr("Save")
    ready: /[a-z]/.test(roles) && (existing !== "" || (name.text !== "" && login.text !== "" && (inDirectory || password.text !== "")))
    onAboutToShow: {
        name.text = login.text = password.text = ""
        inDirectory = false
        name.takeFocus()
    }
    onAccepted: existing === "" ? Lab.administration.addAccount(login.text, name.text, roles, password.text, inDirectory)
                                : Lab.administration.setRoles(existing, roles)

    Field { id: name; label: qsTr("Full name, as reports will show it"); visible: sheet.existing === "" }
    Field { id: login; label: qsTr("Login"); visible: name.visible }
    GridLayout {
        columns: 2

        RoleTick { role: "technician"; text: qsTr("Technician") }
        RoleTick { role: "physician"; text: qsTr("Physician") }
        RoleTick { role: "engineer"; text: qsTr("Engineer") }
        RoleTick { role: "administrator"; text: qsTr("Administrator") }
    }
    Field { id: password; label: qsTr("First password"); secret: true; visible: name.visible && !sheet.inDirectory; onAccepted: sheet.accept() }
    Tick {
        text: qsTr("The hospital's directory checks the password")
        visible: name.visible && Lab.preferences.hasDirectory
        ticked: sheet.inDirectory
        onClicked: sheet.inDirectory = !ticked
    }
    Connections {
        target: Lab.administration

        function onSaved(): void { sheet.close() }
    }
}
