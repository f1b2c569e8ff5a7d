pragma ComponentBehavior: Bound
import QtQuick
import PftLab.Controls
import PftLab.Models

// A person whose lungs fill and empty as the cue asks, with the air at their mouth.
Item {
    id: figure

    readonly property PatientView view: Lab.patient
    readonly property real unit: Math.min(width / 20, height / 17)
    readonly property bool walks: view.motion === "walk"
    // How far the drops of air have travelled.
    property real drift: 0

    Accessible.role: Accessible.Animation
    Accessible.name: qsTr("How to breathe")

    Connections {
        target: figure.view

        function onMoved(): void { figure.drift = (figure.drift + 1 - figure.view.inflow * (figure.view.motion === "blast" ? 0.05 : 0.018)) % 1 }
    }
    Item {
        x: figure.width / 2 - 2 * figure.unit
        y: figure.height / 2 - 8 * figure.unit + (figure.walks ? 0.25 * figure.unit * Math.sin(11 * figure.view.seconds) : 0)

        Rectangle { x: -4.6 * figure.unit; y: 5.6 * figure.unit; width: 9.2 * figure.unit; height: 10.2 * figure.unit; radius: 2.8 * figure.unit; color: Theme.tint }
        Rectangle { x: -2.5 * figure.unit; width: 5 * figure.unit; height: width; radius: width / 2; color: Theme.tint }
        Rectangle { x: 0.9 * figure.unit; y: 1.5 * figure.unit; width: 0.45 * figure.unit; height: width; radius: width / 2; color: Theme.accent }
        Rectangle { x: -0.25 * figure.unit; y: 3.2 * figure.unit; width: 0.5 * figure.unit; height: 5.6 * figure.unit; radius: width / 2; color: Theme.accent }
        Rectangle { x: -0.25 * figure.unit; y: 3.2 * figure.unit; width: 2.9 * figure.unit; height: 0.5 * figure.unit; radius: height / 2; color: Theme.accent }
        Rectangle { x: -figure.unit; y: 8.3 * figure.unit; width: 2 * figure.unit; height: 0.5 * figure.unit; color: Theme.accent }
        Repeater {
            model: 2

            Rectangle {
                required property int index

                x: index === 0 ? -0.6 * figure.unit - width : 0.6 * figure.unit
                y: (7.4 - 0.9 * figure.view.fullness) * figure.unit
                width: (1.8 + 1.7 * figure.view.fullness) * figure.unit
                height: (3.4 + 4.6 * figure.view.fullness) * figure.unit
                radius: width / 2
                color: Theme.accent
            }
        }
        Repeater {
            model: 5

            Rectangle {
                required property int index
                readonly property real along: (figure.drift + index / 5) % 1

                x: (3 + 6.5 * along) * figure.unit
                y: 3.45 * figure.unit - height / 2
                width: (0.5 + 0.8 * along) * figure.unit
                height: width
                radius: width / 2
                color: Theme.accent
                opacity: Math.abs(figure.view.inflow) * (1 - 0.8 * along)
            }
        }
        Words {
            x: 5.2 * figure.unit
            y: 6 * figure.unit
            text: figure.view.countdown > 0 ? figure.view.countdown : ""
            color: Theme.accent
            font.pixelSize: Math.max(1, 5 * figure.unit)
            font.bold: true
        }
    }
}
