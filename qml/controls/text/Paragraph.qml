import QtQuick
import QtQuick.Layouts

Words {
    id: paragraph

    property real wrappedHeight: font.pixelSize

    function wakeLayouts(): void {
        for (let around = parent; around; around = around.parent) {
            if (around instanceof ColumnLayout || around instanceof RowLayout)
                around.ensurePolished()
        }
    }

    visible: text !== ""
    wrapMode: Text.Wrap
    elide: Text.ElideNone
    verticalAlignment: Text.AlignTop
    Layout.fillWidth: true
    Layout.preferredWidth: 10 * Theme.em
    Layout.preferredHeight: wrappedHeight

    // Qt 6.4's layouts miss a height that changes while they are setting the width.
    Binding { target: paragraph; property: "wrappedHeight"; value: paragraph.implicitHeight; delayed: true }

    // A nested one can then ignore every change until it is polished, and leave new text without room.
    Timer {
        interval: 10
        repeat: true
        running: paragraph.visible && paragraph.text !== ""
                 && (paragraph.width <= 0 || paragraph.height < paragraph.implicitHeight - 1)
        onTriggered: paragraph.wakeLayouts()
    }
}
