pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Models

// What the operator is to do in the present step of a run, with the field for a reading.
Line {
    id: bar

    // False where the page shows the instruction itself.
    property bool instructs: true
    readonly property bool asks: Lab.run.asks && !picks
    readonly property bool picks: Lab.run.choices.length > 0
    // The panel then shows the instruction.
    readonly property bool counts: Lab.run.tallies.length > 0

    visible: Lab.run.running

    Connections {
        target: Lab.run
        function onStepChanged(): void {
            reading.text = ""
            if (Lab.run.asks && Lab.run.choices.length === 0)
                reading.takeFocus()
            else
                bar.forceActiveFocus()
        }
    }
    Cell {
        ems: 9.5
        color: Theme.muted
        text: Lab.run.stepCount === 0 ? ""
              : qsTr("Step %1 of %2").arg(Lab.run.stepNumber).arg(Lab.run.stepCount) + " · " + Lab.run.stepTime
    }
    Paragraph { visible: true; text: bar.instructs && !bar.counts ? Lab.run.instruction : ""; size: 1.08 }
    Words { visible: text !== ""; text: Lab.run.monitors; color: Theme.muted }
    Words {
        visible: bar.asks && Lab.run.virtualReading !== ""
        text: qsTr("The virtual instrument shows %1").arg(Lab.run.virtualReading)
        color: Theme.muted
    }
    Words {
        visible: bar.picks && Lab.run.virtualReading !== ""
        text: qsTr("Virtual patient: %1").arg(Lab.run.virtualReading)
        color: Theme.muted
    }
    // Not a layout: that of Qt 6.4 crashes if a repeater takes its items while it is being hidden.
    Row {
        visible: bar.picks
        spacing: bar.spacing

        Repeater {
            model: Lab.run.choices

            PushButton {
                id: choice

                required property int index
                required property string modelData

                text: modelData
                keyName: String(index + 1)
                onClicked: Lab.run.choose(index)

                Shortcut { sequence: choice.keyName; enabled: choice.visible; onActivated: choice.clicked() }
            }
        }
    }
    Row {
        visible: bar.counts
        spacing: bar.spacing

        Repeater {
            model: Lab.run.tallies

            PushButton {
                id: tally

                required property int index
                required property string modelData
                readonly property string key: Lab.run.tallyKeys[index] || ""

                text: modelData
                primary: key === " "
                keyName: primary ? qsTr("Space") : key
                implicitHeight: Math.round(3 * Theme.em)
                onClicked: Lab.run.press(index)

                Shortcut {
                    sequences: tally.primary ? ["Space", Lab.preferences.footSwitch] : [tally.key]
                    enabled: tally.visible
                    autoRepeat: false
                    onActivated: tally.clicked()
                }
            }
        }
    }
    Field {
        id: reading
        visible: bar.asks
        hint: qsTr("The reading")
        spaceAccepts: true
        Layout.fillWidth: false
        onAccepted: Lab.run.answer(text)
    }
    NextButton {
        visible: !bar.picks && !bar.counts
        text: bar.asks ? qsTr("Enter") : Lab.run.waits ? qsTr("Go on") : qsTr("End this step early")
        
        primary: Lab.run.waits || bar.asks
        onClicked: bar.asks ? Lab.run.answer(reading.text) : Lab.run.goOn()
    }
}
