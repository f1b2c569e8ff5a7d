import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// A box to tick. It shows `ticked`, and leaves changing that to its owner.
AbstractButton {
    id: tick

    property bool ticked: false

    implicitHeight: Math.round(1.9 * Theme.em)
    implicitWidth: implicitContentWidth + leftPadding
    leftPadding: 1.9 * Theme.em
    focusPolicy: Qt.TabFocus
    opacity: enabled ? 1 : 0.45
    Layout.fillWidth: true
    Accessible.role: Accessible.CheckBox
    Accessible.name: text
    Accessible.checked: ticked
    Keys.onShortcutOverride: event => event.accepted = event.key === Qt.Key_Space

    contentItem: Words { text: tick.text }
    indicator: Well {
        y: (tick.height - height) / 2
        width: Math.round(1.3 * Theme.em)
        height: width
        radius: width / 5
        active: tick.ticked

        Rectangle {
            anchors.fill: parent
            anchors.margins: Math.round(parent.width / 4)
            visible: tick.ticked
            color: Theme.accent
        }
        FocusRing { visible: tick.activeFocus }
    }
}
