import QtQuick
import QtQuick.Controls
import QtQuick.Layouts

// Several lines of text. Tab leaves it.
ScrollView {
    id: editor

    property string label
    property alias text: area.text
    property alias readOnly: area.readOnly
    property bool code: false
    property real size: code ? 0.9 : 1

    signal edited

    clip: true
    padding: 2
    contentWidth: availableWidth
    Layout.fillWidth: true
    Layout.fillHeight: true
    Layout.preferredHeight: 5 * Theme.em
    Layout.preferredWidth: 10 * Theme.em
    ScrollBar.vertical.policy: contentHeight > height ? ScrollBar.AlwaysOn : ScrollBar.AlwaysOff
    background: Well { active: area.activeFocus; enabled: !area.readOnly }

    TextArea {
        id: area
        color: Theme.text
        font.pixelSize: editor.size * Theme.em
        font.family: editor.code ? "monospace" : "Noto Sans"
        textFormat: TextEdit.PlainText
        wrapMode: TextEdit.Wrap
        selectByMouse: true
        Accessible.name: editor.label
        onTextChanged: if (activeFocus) editor.edited()
        Keys.onTabPressed: nextItemInFocusChain(true).forceActiveFocus(Qt.TabFocusReason)
        Keys.onBacktabPressed: nextItemInFocusChain(false).forceActiveFocus(Qt.BacktabFocusReason)
    }
}
