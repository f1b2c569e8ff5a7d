import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

Button {
    id: button

    // The one obvious next step of its screen.
    property bool primary: false
    property color hue: Theme.accent
    property string keyName: ""
    property color ink: primary ? Theme.paper : checked ? Theme.accent : Theme.text

    implicitHeight: Theme.controlHeight
    leftPadding: Theme.em
    rightPadding: Theme.em
    verticalPadding: 0
    opacity: enabled ? 1 : 0.45
    // A click leaves the focus alone, so Space still does the next step.
    focusPolicy: Qt.TabFocus
    Accessible.name: text
    Keys.onShortcutOverride: event => event.accepted = event.key === Qt.Key_Space
    Keys.onReturnPressed: clicked()

    contentItem: RowLayout {
        spacing: 0.7 * Theme.em

        Words {
            text: button.text
            color: button.ink
            font.weight: button.primary || button.checked ? Font.DemiBold : Font.Normal
            horizontalAlignment: Text.AlignHCenter
            Layout.fillWidth: true
        }
        Words { visible: text !== ""; text: button.keyName; color: button.ink; size: 0.8 }
    }
    background: Rectangle {
        radius: Theme.radius
        color: button.primary ? Qt.darker(button.hue, button.down ? 1.3 : button.hovered ? 1.12 : 1)
             : button.checked || button.hovered ? Theme.tint : button.flat ? "transparent" : Theme.paper
        border.color: Theme.edge
        border.width: button.primary || button.flat ? 0 : 1

        FocusRing { visible: button.activeFocus }
    }
}
