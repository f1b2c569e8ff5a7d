import QtQuick
import PftLab.Controls
import PftLab.Models

Sheet {
    id: sheet

    title: qsTr("New account")
    action: qsTr("Add")
    ready: name.text !== "" && login.text !== "" && password.text !== ""
    onAboutToShow: {
        name.text = login.text = password.text = ""
        name.takeFocus()
    }
    onAccepted: Lab.administration.addAccount(login.text, name.text, role.current, password.text)

    Field { id: name; label: qsTr("Full name, as reports will show it") }
    Line {
        Field { id: login; label: qsTr("Login") }
        Choice { id: role; label: qsTr("Role"); options: Lab.administration.roles; onChosen: place => current = place }
    }
    Field { id: password; label: qsTr("First password"); secret: true; onAccepted: sheet.accept() }
    Connections {
        target: Lab.administration
        function onSaved(): void { sheet.close() }
    }
}
