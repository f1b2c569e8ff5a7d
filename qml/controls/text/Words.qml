import QtQuick

// All text goes through here, so that nothing a user typed is ever read as markup.
Text {
    property real size: 1

    color: Theme.text
    font.pixelSize: Math.round(size * Theme.em)
    textFormat: Text.PlainText
    elide: Text.ElideRight
    verticalAlignment: Text.AlignVCenter
    Accessible.role: Accessible.StaticText
    Accessible.name: text
}
