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
    cacheBuffer: 0
    activeFocusOnTab: count > 0 || activeFocus
    boundsBehavior: Flickable.StopAtBounds
    highlightMoveDuration: 0
    Layout.fillWidth: true
    Layout.fillHeight: true
    Accessible.role: Accessible.List
    Accessible.name: label
    onCountChanged: if (keyNavigationEnabled && currentIndex < 0 && count > 0) currentIndex = 0
    ScrollBar.vertical: ScrollBar {
        policy: listing.contentHeight > listing.height + 1 ? ScrollBar.AlwaysOn : ScrollBar.AlwaysOff
    }

    Empty { id: empty; parent: listing; visible: listing.count === 0 }
}
