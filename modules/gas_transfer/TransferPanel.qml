import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    id: panel

    readonly property Trials trials: Lab.testing.trials
    // The chosen trial's sample, in litres breathed out; both are 0 if it has none that can be moved.
    property real sampleFrom: 0
    property real sampleTo: 0

    function read(): void {
        sampleFrom = trials.table.mark("sample_from_L")
        sampleTo = trials.table.mark("sample_to_L")
    }
    function move(litres: real): void { trials.tryEdit("sample_from_L", sampleFrom + litres) }

    spacing: 0.4 * Theme.em
    Component.onCompleted: read()

    Connections {
        target: panel.trials.table
        function onChanged(): void { panel.read() }
    }
    Readout { id: left; run: Lab.run; name: "hold_left_s"; decimals: 0 }
    Readout { id: mouth; run: Lab.run; name: "mouth" }
    Plots { figures: panel.trials.figures }
    Line {
        visible: Lab.run.running
        Layout.preferredHeight: 5.4 * Theme.em

        Gauge { label: qsTr("Breathed in"); name: "inspired_L"; decimals: 2; unit: "L" }
        Gauge { label: qsTr("Of the VC"); name: "inspired_pct"; decimals: 0; unit: "%" }
        Gauge { visible: mouth.wired; label: qsTr("Mouth pressure"); name: "mouth"; unit: "kPa" }
        Words { text: qsTr("Still to hold"); color: Theme.muted }
        Item {
            implicitWidth: 9 * Theme.em
            Layout.fillHeight: true

            Words { anchors.fill: parent; text: left.text + " s"; size: 4; font.bold: true; color: Theme.accent }
        }
    }
    Line {
        visible: !Lab.run.running
        enabled: panel.sampleTo > 0
        Layout.preferredHeight: 3.6 * Theme.em

        Words { text: qsTr("The sample"); color: Theme.muted }
        PushButton { text: qsTr("Earlier"); enabled: panel.sampleFrom >= 0.05; onClicked: panel.move(-0.05) }
        PushButton { text: qsTr("Later"); enabled: panel.sampleTo + 0.05 < panel.trials.table.mark("expired_L"); onClicked: panel.move(0.05) }
        Cell { text: panel.sampleTo > 0 ? qsTr("%1 to %2 L").arg(panel.sampleFrom.toFixed(2)).arg(panel.sampleTo.toFixed(2)) : "" }
    }
}
