import QtQuick
import QtQuick.Controls

// One line of text under its label.
Labelled {
    id: field

    property alias text: input.text
    property alias hint: input.placeholderText
    property bool secret: false
    // For a number, which holds no blank.
    property bool spaceAccepts: false

    signal edited
    signal accepted
    // After an edit, on Enter or on leaving it.
    signal finished

    function takeFocus(): void { input.forceActiveFocus() }

    TextField {
        id: input

        property bool touched: false

        anchors.bottom: parent.bottom
        width: parent.width
        height: Theme.controlHeight
        leftPadding: 0.7 * Theme.em
        maximumLength: 500
        font.pixelSize: Theme.em
        color: enabled ? Theme.text : Theme.muted
        placeholderTextColor: Theme.muted
        echoMode: field.secret ? TextInput.Password : TextInput.Normal
        selectByMouse: true
        Accessible.name: field.label || field.hint
        onTextEdited: {
            touched = true
            field.edited()
        }
        onAccepted: field.accepted()
        Keys.onSpacePressed: event => {
            event.accepted = field.spaceAccepts
            if (field.spaceAccepts && !event.isAutoRepeat)
                field.accepted()
        }
        onEditingFinished: {
            if (touched)
                field.finished()
            touched = false
        }
        background: Well { active: input.activeFocus }
    }
}
