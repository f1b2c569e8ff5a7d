import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    spacing: 0.4 * Theme.em

    Readout { id: trim; run: Lab.run; name: "oxygen_to_add_L_min" }
    Readout { id: ending; run: Lab.run; name: "may_end" }
    Banner {
        tone: Tone.Good
        text: Lab.run.phase === "rebreathe" && ending.value > 0 ? qsTr("The standard's equilibrium is reached, but some gas is still unmixed. More rebreathing measures more of it. Space ends this step.") : ""
    }
    Plots { figures: Lab.testing.trials.figures }
    Line {
        // Once there is a trial to look at, its curves get the room.
        visible: Lab.run.running || Lab.testing.trials.table.verdict === "" || Lab.run.alarm !== ""
        spacing: 1.5 * Theme.em

        Circuit {}
        GridLayout {
            columns: 2
            rowSpacing: 0

            Gauge { label: qsTr("Rebreathing"); name: "rebreathing_s"; isTime: true }
            Gauge { label: qsTr("FRC so far"); name: "FRC"; decimals: 2; unit: "L" }
            Gauge { label: qsTr("Still unmixed"); name: "unmixed_L"; decimals: 2; unit: "L" }
            Gauge { label: qsTr("Equilibrium in"); name: "equilibrium_in_s"; isTime: true }
            Gauge { label: qsTr("Helium"); name: "helium"; decimals: 2; unit: "%" }
            Gauge { label: qsTr("Its change in 30 s"); name: "helium_change_pct"; decimals: 3; unit: "%" }
            Gauge { visible: !trim.known; label: qsTr("Oxygen added"); name: "oxygen_L_min"; decimals: 2; unit: "L/min" }
            Gauge { visible: trim.known; label: trim.value < 0 ? qsTr("Give less oxygen") : qsTr("Give more oxygen"); name: trim.name; decimals: 2; unit: "L/min" }
            Gauge { label: qsTr("Circulation"); name: "circulation"; decimals: 0; unit: "L/min" }
        }
    }
}
