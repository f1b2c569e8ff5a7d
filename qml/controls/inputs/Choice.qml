pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// One of a list, under its label. It shows `current`, and leaves changing that to its owner.
ColumnLayout {
    id: choice

    property string label
    property alias options: box.model
    property int current: 0

    signal chosen(int place)

    spacing: 0.25 * Theme.em
    Layout.fillWidth: true
    Layout.preferredWidth: 10 * Theme.em

    Cell { text: choice.label; visible: text !== ""; color: Theme.muted; size: 0.93 }
    ComboBox {
        id: box
        implicitHeight: Theme.controlHeight
        currentIndex: choice.current
        font.pixelSize: Theme.em
        Layout.fillWidth: true
        Accessible.name: choice.label
        Keys.onShortcutOverride: event => event.accepted = visualFocus && event.key === Qt.Key_Space
        onActivated: place => {
            choice.chosen(place)
            currentIndex = Qt.binding(() => choice.current)
        }
        contentItem: Words { text: box.currentIndex < 0 ? qsTr("Choose") : box.displayText; leftPadding: 0.7 * Theme.em }
        background: Well { active: box.activeFocus }
        delegate: ItemDelegate {
            id: option

            required property string modelData
            required property int index

            width: box.width
            height: Theme.controlHeight
            text: modelData
            Accessible.name: text
            contentItem: Words { text: option.text }
            background: Rectangle { color: box.highlightedIndex === option.index ? Theme.tint : Theme.paper }
        }
    }
}
