import QtQuick
import PftLab.Models

// What every incentive rewards: first the blast, and then blowing to the very end. Both are held
// against the patient's own best, and only the plateau completes it.
Item {
    id: incentive

    property bool follows: true
    property real blast: 0
    property real blown: 0
    property bool finished: false
    // A third is the blast's to win.
    property real reward: finished ? 1 : 0.33 * Math.min(1, blast) + 0.57 * Math.min(1, blown * blown)
    readonly property real unit: Math.min(width / 20, height / 17)

    function reset(): void {
        blast = 0
        blown = 0
        finished = false
    }

    Accessible.role: Accessible.Animation

    Behavior on reward { SmoothedAnimation { velocity: 1.5 } }
    Connections {
        target: Lab.run

        function onRunningChanged(): void {
            if (Lab.run.running && incentive.follows)
                incentive.reset()
        }
    }
    Readout { run: Lab.run; name: "blast_share"; onChanged: if (incentive.follows) incentive.blast = Math.max(incentive.blast, value) }
    Readout { run: Lab.run; name: "blown_share"; onChanged: if (incentive.follows) incentive.blown = Math.max(incentive.blown, value) }
    Readout { run: Lab.run; name: "plateau"; onChanged: if (incentive.follows && value > 0)  incentive.finished = true }
}
