import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// Rows that the arrow keys go through, with words for when there are none.
ListView {
    id: listing

    property string label
    property alias emptyTitle: empty.title
    property alias emptyHint: empty.hint

    clip: true
    activeFocusOnTab: count > 0 || activeFocus
    boundsBehavior: Flickable.StopAtBounds
    highlightMoveDuration: 0
    Layout.fillWidth: true
    Layout.fillHeight: true
    Accessible.role: Accessible.List
    Accessible.name: label
    ScrollBar.vertical: ScrollBar {
        policy: listing.contentHeight > listing.height + 1 ? ScrollBar.AlwaysOn : ScrollBar.AlwaysOff
    }

    Empty { id: empty; parent: listing; visible: listing.count === 0 }
}
