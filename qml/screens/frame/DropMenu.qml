import QtQuick
import QtQuick.Controls
import QtQuick.Layouts
import PftLab.Controls

// Hangs from a button of the top bar, and leaves the stop button free.
Popup {
    default property alias content: column.data

    x: parent.width - width
    y: parent.height + 0.4 * Theme.em
    width: 20 * Theme.em
    padding: Theme.em
    focus: true
    closePolicy: Popup.CloseOnEscape | Popup.CloseOnPressOutsideParent
    background: Rectangle { radius: Theme.radius; color: Theme.paper; border.color: Theme.edge }

    ColumnLayout { id: column; anchors.fill: parent; spacing: 0.6 * Theme.em }
}
