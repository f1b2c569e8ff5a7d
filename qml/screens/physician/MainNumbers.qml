pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// Each with its z-score, over the last visit's value.
Line {
    visible: Lab.reading.mainNumbers.count > 0
    spacing: 0.5 * Theme.em

    Repeater {
        model: Lab.reading.mainNumbers

        Rectangle {
            id: tile

            required property string label
            required property string value
            required property string score
            required property string last
            required property int tone

            implicitHeight: 3.4 * Theme.em
            radius: Theme.radius
            color: Theme.paper
            border.color: tone === Tone.None ? Theme.line : Theme.edge
            Layout.fillWidth: true
            Layout.maximumWidth: 22 * Theme.em

            Words {
                x: 0.6 * Theme.em
                y: 0.2 * Theme.em
                width: parent.width - x - 1.8 * Theme.em
                text: tile.label + "  " + tile.value
                size: 1.1
                font.weight: Font.DemiBold
                fontSizeMode: Text.HorizontalFit
                minimumPixelSize: 0.6 * Theme.em
            }
            Mark { x: parent.width - 1.5 * Theme.em; y: 0.5 * Theme.em; tone: tile.tone; visible: tone !== Tone.None; implicitWidth: Math.round(0.9 * Theme.em) }
            Words {
                x: 0.6 * Theme.em
                y: 1.85 * Theme.em
                width: parent.width - 2 * x
                text: tile.last === "" ? tile.score : (tile.score + "   " + qsTr("was %1").arg(tile.last)).trim()
                color: Theme.muted
                size: 0.88
                fontSizeMode: Text.HorizontalFit
                minimumPixelSize: 0.6 * Theme.em
            }
        }
    }
}
