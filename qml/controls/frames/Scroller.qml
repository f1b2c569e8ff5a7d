import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// A column that scrolls when it must.
ScrollView {
    id: scroller

    default property alias content: column.data
    readonly property bool overflows: column.implicitHeight > height + 1

    clip: true
    contentWidth: availableWidth
    contentHeight: column.implicitHeight
    activeFocusOnTab: overflows
    Layout.fillWidth: true
    Layout.fillHeight: true
    Layout.preferredHeight: 3 * Theme.em
    ScrollBar.vertical.policy: overflows ? ScrollBar.AlwaysOn : ScrollBar.AlwaysOff

    ColumnLayout { id: column; width: scroller.width - Theme.em; spacing: 0.6 * Theme.em }
}
