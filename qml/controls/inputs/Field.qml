import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// One line of text under its label.
ColumnLayout {
    id: field

    property string label
    property alias text: input.text
    property alias hint: input.placeholderText
    property bool secret: false

    signal edited
    signal accepted
    // After an edit, on Enter or on leaving it.
    signal finished

    function takeFocus(): void { input.forceActiveFocus() }

    spacing: 0.25 * Theme.em
    Layout.fillWidth: true
    Layout.preferredWidth: 10 * Theme.em

    Cell { text: field.label; visible: text !== ""; color: Theme.muted; size: 0.93 }
    TextField {
        id: input

        property bool touched: false

        implicitHeight: Theme.controlHeight
        leftPadding: 0.7 * Theme.em
        maximumLength: 500
        font.pixelSize: Theme.em
        color: enabled ? Theme.text : Theme.muted
        placeholderTextColor: Theme.muted
        echoMode: field.secret ? TextInput.Password : TextInput.Normal
        selectByMouse: true
        Layout.fillWidth: true
        Accessible.name: field.label || field.hint
        onTextEdited: {
            touched = true
            field.edited()
        }
        onAccepted: field.accepted()
        onEditingFinished: {
            if (touched)
                field.finished()
            touched = false
        }
        background: Well { active: input.activeFocus }
    }
}
