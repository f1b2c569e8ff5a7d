import QtQuick
import PftLab.Controls
import PftLab.Models

Sheet {
    id: sheet

    property string login

    function askFor(whose: string): void {
        login = whose
        open()
        password.takeFocus()
    }

    title: qsTr("A new password for %1").arg(login)
    action: qsTr("Change")
    ready: password.text !== "" && password.text === again.text
    onAccepted: Lab.administration.setPassword(login, password.text)
    onClosed: password.text = again.text = ""

    Field { id: password; label: qsTr("Password"); secret: true; onAccepted: again.takeFocus() }
    Field { id: again; label: qsTr("The password again"); secret: true; onAccepted: sheet.accept() }
    Connections {
        target: Lab.administration
        function onSaved(): void { sheet.close() }
    }
}
