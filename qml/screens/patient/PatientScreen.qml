pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Controls
import PftLab.Controls
import PftLab.Models

// What the patient sees. It reads nothing but Lab.patient and the incentives' shares.
Rectangle {
    id: screen

    readonly property PatientView view: Lab.patient
    readonly property bool plays: view.blows && view.incentive > 0 && !view.demonstrating
    readonly property real unit: Math.min(width / 64, height / 36)

    component Pick: AbstractButton {
        id: pick

        required property int number

        width: 1.2 * height
        focusPolicy: Qt.NoFocus
        Accessible.name: text
        onClicked: Lab.patient.incentive = number

        background: Rectangle {
            radius: height / 10
            color: "transparent"
            border.color: Lab.patient.incentive === pick.number ? Theme.accent : Theme.line
            border.width: 3
        }
    }

    color: Theme.paper

    // No click reaches what it covers.
    MouseArea { anchors.fill: parent; hoverEnabled: true }
    Words {
        width: parent.width
        height: 3.4 * screen.unit
        text: screen.view.lead
        color: Theme.muted
        font.pixelSize: Math.max(1, 1.9 * screen.unit)
        horizontalAlignment: Text.AlignHCenter
    }
    Words {
        x: 2 * screen.unit
        y: 3 * screen.unit
        width: parent.width - 2 * x
        height: 9 * screen.unit
        text: screen.view.cue
        font.pixelSize: Math.max(1, 5.6 * screen.unit)
        font.bold: true
        fontSizeMode: Text.Fit
        wrapMode: Text.WordWrap
        horizontalAlignment: Text.AlignHCenter
    }
    Item {
        y: 12.5 * screen.unit
        width: parent.width
        height: parent.height - y - screen.unit

        BreathingFigure { anchors.fill: parent; visible: !screen.plays }
        Candles { anchors.fill: parent; visible: screen.plays && screen.view.incentive === 1 }
        Balloon { anchors.fill: parent; visible: screen.plays && screen.view.incentive === 2 }
        Rocket { anchors.fill: parent; visible: screen.plays && screen.view.incentive === 3 }
        Column {
            x: 2 * screen.unit
            spacing: 0.6 * screen.unit
            visible: screen.plays && !Lab.run.running

            Pick { number: 1; text: qsTr("Candles"); height: 6.8 * screen.unit; Candles { anchors.fill: parent; follows: false } }
            Pick { number: 2; text: qsTr("Balloon"); height: 6.8 * screen.unit; Balloon { anchors.fill: parent; follows: false; blast: 1; blown: 0.7 } }
            Pick { number: 3; text: qsTr("Rocket"); height: 6.8 * screen.unit; Rocket { anchors.fill: parent; follows: false; blast: 1 } }
        }
    }
}
