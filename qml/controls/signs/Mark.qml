import QtQuick
import PftLab.Models

// A tone as a shape: a ticked disc, a diamond, a crossed square, a ring, a dot or a thick ring.
Item {
    id: mark

    property int tone: Tone.None

    implicitWidth: Math.round(1.15 * Theme.em)
    implicitHeight: implicitWidth
    Accessible.role: Accessible.Graphic
    Accessible.name: ["", qsTr("Good"), qsTr("Take care"), qsTr("Bad"), qsTr("Not done"), qsTr("Beyond its limit"), qsTr("Begun")][tone]

    component Stroke: Rectangle {
        property real across: 0.5
        property real down: 0.5
        property real length: 0.6

        x: across * parent.width - width / 2
        y: down * parent.height - height / 2
        width: 0.13 * parent.width
        height: length * parent.height
        color: Theme.paper
        antialiasing: true
    }

    Rectangle {
        anchors.fill: parent
        visible: mark.tone !== Tone.None
        radius: mark.tone !== Tone.Fair && mark.tone !== Tone.Bad ? width / 2 : width / 7
        rotation: mark.tone === Tone.Fair ? 45 : 0
        scale: mark.tone === Tone.Good ? 1 : mark.tone === Tone.Outside ? 0.65 : 0.88
        color: mark.tone === Tone.Open || mark.tone === Tone.Begun ? "transparent" : Theme.colorOf(mark.tone)
        border.color: mark.tone === Tone.Begun ? Theme.accent : Theme.edge
        border.width: mark.tone === Tone.Open ? width / 9 : mark.tone === Tone.Begun ? width / 3.2 : 0
        antialiasing: true
    }
    Stroke { visible: mark.tone === Tone.Good; across: 0.34; down: 0.58; length: 0.28; rotation: -45 }
    Stroke { visible: mark.tone === Tone.Good; across: 0.57; down: 0.51; length: 0.52; rotation: 45 }
    Stroke { visible: mark.tone === Tone.Fair; down: 0.4; length: 0.36 }
    Stroke { visible: mark.tone === Tone.Fair; down: 0.73; length: 0.13 }
    Stroke { visible: mark.tone === Tone.Bad; rotation: 45 }
    Stroke { visible: mark.tone === Tone.Bad; rotation: -45 }
}
