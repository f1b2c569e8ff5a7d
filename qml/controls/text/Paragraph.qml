import QtQuick
import QtQuick.Layouts

Words {
    visible: text !== ""
    wrapMode: Text.Wrap
    elide: Text.ElideNone
    verticalAlignment: Text.AlignTop
    Layout.fillWidth: true
    Layout.preferredWidth: 10 * Theme.em
}
