import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// A row of a Listing. Its `text` is what a screen reader says.
ItemDelegate {
    id: entry

    required property int index
    default property alias cells: row.data
    property bool ruled: true

    width: ListView.view ? ListView.view.width : 0
    implicitHeight: row.implicitHeight + topPadding + bottomPadding
    padding: 0.5 * Theme.em
    rightPadding: Theme.em
    focusPolicy: Qt.NoFocus
    Accessible.role: Accessible.ListItem
    Accessible.name: text
    Keys.onReturnPressed: clicked()

    contentItem: Item {}
    background: Rectangle {
        radius: Theme.radius
        color: entry.highlighted ? Theme.tint : entry.hovered ? Theme.page : "transparent"
        border.color: Theme.accent
        border.width: entry.activeFocus ? 2 : entry.highlighted ? 1 : 0

        Rectangle {
            anchors.bottom: parent.bottom
            width: parent.width
            height: 1
            visible: entry.ruled && !entry.highlighted && !entry.activeFocus
            color: Theme.line
        }
    }

    RowLayout { id: row; x: entry.leftPadding; y: entry.topPadding; width: entry.availableWidth; spacing: 0.6 * Theme.em }
}
