import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    id: panel

    readonly property Trials trials: Lab.testing.trials
    // The slope of the chosen trial's shutter line; 0 if it has none.
    property real slope: 0

    function turn(factor: real): void { trials.tryEdit("line_L_per_kPa", slope * factor) }

    Component.onCompleted: slope = trials.table.mark("line_L_per_kPa")

    Connections {
        target: panel.trials.table
        function onChanged(): void { panel.slope = panel.trials.table.mark("line_L_per_kPa") }
    }
    GridLayout {
        columns: 2
        columnSpacing: Theme.gap

        Plot { figures: panel.trials.figures; place: 0 }
        Plot { figures: panel.trials.figures; place: 1; Layout.rowSpan: 2 }
        Plot { figures: panel.trials.figures; place: 2 }
    }
    Line {
        visible: Lab.run.running
        Layout.preferredHeight: 3.6 * Theme.em

        Gauge {
            label: Lab.run.phase === "settle" ? qsTr("Settling: the box drifts by") : qsTr("The box drifts by")
            name: "box_drift_Pa_s"
            decimals: 2
            unit: "Pa/s"
            Layout.fillWidth: false
            Layout.preferredWidth: 14 * Theme.em
        }
        Metronome {}
    }
    Line {
        visible: !Lab.run.running
        enabled: panel.slope > 0
        Layout.preferredHeight: 3.6 * Theme.em

        Words { text: qsTr("The shutter's line"); color: Theme.muted }
        PushButton { text: "−1 %"; autoRepeat: true; Accessible.name: qsTr("Less volume"); onClicked: panel.turn(1 / 1.01) }
        PushButton { text: "+1 %"; autoRepeat: true; Accessible.name: qsTr("More volume"); onClicked: panel.turn(1.01) }
        Cell { text: panel.slope > 0 ? (1000 * panel.slope).toFixed(1) + " mL/kPa" : "" }
        PushButton { text: qsTr("Undo"); visible: panel.trials.trying; onClicked: panel.trials.dropEdit() }
        PushButton { text: qsTr("Keep the line…"); visible: panel.trials.trying; onClicked: keep.open() }
    }
    ReasonSheet {
        id: keep
        title: qsTr("Keep the adjusted line")
        explanation: qsTr("The report will say that the line was set by hand.")
        action: qsTr("Keep")
        onAccepted: panel.trials.keepEdit(reason)
    }
}
