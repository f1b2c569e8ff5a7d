import QtQuick
import PftLab.Controls
import PftLab.Models

// Puts the patient's screen on a second monitor, or else over the work. There it steps aside for
// whatever the operator must see or answer.
Item {
    id: display

    readonly property bool wanted: Lab.patient.shown && Lab.entrance.stage === "inside"
    readonly property bool needsOperator: Lab.run.alarm + Lab.run.warning + Lab.run.danger + Lab.run.spoilt !== "" || Lab.run.asks || Lab.run.waits || Lab.run.tallies.length > 0

    Loader {
        active: display.wanted && !Lab.patient.hasOwnMonitor && Lab.testing.isOpen
        visible: !display.needsOperator
        anchors.fill: parent
        sourceComponent: PatientScreen {
            PushButton {
                anchors.right: parent.right
                anchors.bottom: parent.bottom
                anchors.margins: Theme.gap
                text: qsTr("Back to the technician")
                keyName: "F2"
                onClicked: Lab.patient.shown = false
            }
        }
    }
    Loader {
        active: display.wanted && Lab.patient.hasOwnMonitor
        sourceComponent: Window {
            id: own

            // Escape must keep reaching the lab's window.
            flags: Qt.Window | Qt.WindowDoesNotAcceptFocus | Qt.FramelessWindowHint
            Component.onCompleted: Lab.patient.fillOwnMonitor(own)

            PatientScreen { anchors.fill: parent }
        }
    }
    Shortcut { sequence: "F2"; enabled: Lab.patient.shown || Lab.testing.isOpen; onActivated: Lab.patient.shown = !Lab.patient.shown }
}
