import QtQuick
import QtQuick.Layouts

Words {
    id: paragraph

    property real wrappedHeight: font.pixelSize

    visible: text !== ""
    wrapMode: Text.Wrap
    elide: Text.ElideNone
    verticalAlignment: Text.AlignTop
    Layout.fillWidth: true
    Layout.preferredWidth: 10 * Theme.em
    Layout.preferredHeight: wrappedHeight

    // Qt 6.4's layouts miss a height that changes while they are setting the width.
    Binding { target: paragraph; property: "wrappedHeight"; value: paragraph.implicitHeight; delayed: true }
}
