pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Controls

// One of a list, under its label. It shows `current`, and leaves changing that to its owner.
Labelled {
    id: choice

    property string spokenName: label
    property alias options: box.model
    property int current: 0
    // It stands in the box while nothing is chosen.
    property string hint: qsTr("Choose")

    signal chosen(int place)

    ComboBox {
        id: box
        anchors.bottom: parent.bottom
        width: parent.width
        height: Theme.controlHeight
        currentIndex: choice.current
        font.pixelSize: Theme.em
        Accessible.name: choice.spokenName
        Keys.onShortcutOverride: event => event.accepted = visualFocus && event.key === Qt.Key_Space
        // A box with new options would show the first of them.
        onModelChanged: currentIndex = Qt.binding(() => choice.current)
        onActivated: place => {
            choice.chosen(place)
            currentIndex = Qt.binding(() => choice.current)
        }
        contentItem: Words { text: box.currentIndex < 0 ? choice.hint : box.displayText; leftPadding: 0.7 * Theme.em; wrapMode: Text.Wrap; fontSizeMode: Text.Fit; minimumPixelSize: 0.7 * Theme.em }
        background: Well { active: box.activeFocus }
        delegate: ItemDelegate {
            id: option

            required property string modelData
            required property int index

            width: box.width
            height: Theme.controlHeight
            text: modelData
            Accessible.name: text
            contentItem: Words { text: option.text; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 0.7 * Theme.em }
            background: Rectangle { color: box.highlightedIndex === option.index ? Theme.tint : Theme.paper }
        }
    }
}
