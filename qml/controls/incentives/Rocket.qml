pragma ComponentBehavior: Bound
import QtQuick

// A rocket that the blast lifts off, and that reaches the moon at the end of the blow.
Incentive {
    id: trip

    Accessible.name: qsTr("A rocket to fly to the moon")

    Rectangle {
        id: sky

        anchors.centerIn: parent
        width: 19 * trip.unit
        height: 16.5 * trip.unit
        radius: trip.unit
        color: "#14213d"

        Repeater {
            model: 18

            Rectangle {
                required property int index

                x: (1 + index * 7 % 17) * trip.unit
                y: (1 + index * 5 % 13) * trip.unit
                width: 0.2 * trip.unit
                height: width
                radius: width / 2
                color: trip.finished ? "#ffd23f" : "#aab7d8"
            }
        }
        Rectangle { x: 7.5 * trip.unit; y: 0.5 * trip.unit; width: 4 * trip.unit; height: width; radius: width / 2; color: trip.finished ? "#ffd23f" : "#d9dde6" }
        Rectangle { x: 4.5 * trip.unit; y: 15.6 * trip.unit; width: 10 * trip.unit; height: 0.5 * trip.unit; radius: height / 2; color: "#76b041" }
        Item {
            x: 8.7 * trip.unit
            y: (11.6 - 9 * trip.reward) * trip.unit

            Rectangle { x: 0.35 * trip.unit; y: 3.4 * trip.unit; width: 0.9 * trip.unit; height: 2.4 * trip.unit; radius: width / 2; color: "#f58a07"; visible: trip.reward > 0.05 && !trip.finished }
            Rectangle { x: -0.6 * trip.unit; y: 2.8 * trip.unit; width: 2.8 * trip.unit; height: 1.2 * trip.unit; radius: 0.4 * trip.unit; color: "#e4572e" }
            Rectangle { width: 1.6 * trip.unit; height: 4 * trip.unit; radius: width / 2; color: "#f4f6f8" }
            Rectangle { x: 0.35 * trip.unit; y: trip.unit; width: 0.9 * trip.unit; height: width; radius: width / 2; color: "#29a3c4" }
        }
    }
}
