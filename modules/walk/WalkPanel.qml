import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    spacing: 0.4 * Theme.em

    Readout { id: resting; run: Lab.run; name: "walk_resting" }
    Paragraph {
        visible: Lab.run.phase === "walk"
        text: resting.on ? qsTr("Resting, and the clock runs on. Every 30 s, say: “Please resume walking whenever you feel able.”") : Lab.run.instruction
        size: 1.5
        font.weight: Font.DemiBold
    }
    Plots { figures: Lab.testing.trials.figures }
    Line {
        visible: Lab.run.running
        Layout.preferredHeight: 3.6 * Theme.em

        Gauge { label: qsTr("Time left"); name: "walk_left_s"; isTime: true }
        Gauge { label: qsTr("Laps"); name: "walk_laps"; decimals: 0 }
        Gauge { label: qsTr("Walked"); name: "walk_m"; decimals: 0; unit: "m" }
        Gauge { label: "SpO2"; name: "spo2"; decimals: 0; unit: "%" }
        Gauge { label: qsTr("Pulse"); name: "pulse"; decimals: 0; unit: "/min" }
    }
}
