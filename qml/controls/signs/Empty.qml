import QtQuick
import QtQuick.Layouts

// What stands where there is nothing to show yet.
ColumnLayout {
    property alias title: heading.text
    property alias hint: note.text

    width: Math.min(28 * Theme.em, parent.width - 2 * Theme.em)
    anchors.centerIn: parent

    Paragraph { id: heading; size: 1.15; horizontalAlignment: Text.AlignHCenter }
    Note { id: note; horizontalAlignment: Text.AlignHCenter }
}
