import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    id: panel

    readonly property Trials trials: Lab.testing.trials
    property bool wantsCandles: trials.child
    // ATS/ERS 2019, table 7: a plateau, or 15 s.
    readonly property real longestBlow: 15
    readonly property bool ended: plateau.on || time.value >= longestBlow

    onEndedChanged: if (ended) Lab.sound.chime()

    Readout { id: plateau; run: Lab.run; name: "plateau" }
    RowLayout {
        spacing: Theme.gap

        Plot { figures: panel.trials.figures; place: 0 }
        Spring {
            Layout.preferredWidth: 130

            Plot { anchors.fill: parent; figures: panel.trials.figures; place: 1; visible: !candles.visible }
            Candles { id: candles; anchors.fill: parent; visible: panel.wantsCandles && Lab.run.running }
        }
    }
    Line {
        Line {
            opacity: Lab.run.running ? 1 : 0

            Gauge { id: time; label: qsTr("Blown for"); name: "blow_s"; unit: "s"; Layout.fillWidth: false }
            Meter { share: time.value / panel.longestBlow; fill: panel.ended ? Theme.good : Theme.accent }
            Gauge {
                label: qsTr("In the last second")
                name: "last_second_L"
                decimals: 3
                unit: "L"
                Layout.fillWidth: false
                Layout.preferredWidth: 9 * Theme.em
            }
            Mark { tone: plateau.on ? Tone.Good : Tone.Open; implicitWidth: 1.8 * Theme.em }
            Cell { ems: 7; text: plateau.on ? qsTr("Plateau") : qsTr("No plateau"); color: plateau.on ? Theme.good : Theme.muted }
        }
        Tick {
            text: qsTr("Candles")
            ticked: panel.wantsCandles
            Layout.fillWidth: false
            onClicked: panel.wantsCandles = !ticked
        }
    }
}
