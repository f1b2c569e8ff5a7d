import QtQuick
import QtQuick.Layouts
import PftLab.Controls

ColumnLayout {
    property alias name: first.text
    property alias details: second.text

    spacing: 0
    Layout.leftMargin: 0.4 * Theme.em

    Cell { id: first; size: 1.3; font.weight: Font.DemiBold; fontSizeMode: Text.HorizontalFit; minimumPixelSize: Theme.em }
    Cell { id: second; color: Theme.muted; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 0.8 * Theme.em }
}
