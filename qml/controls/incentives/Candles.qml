pragma ComponentBehavior: Bound
import QtQuick
import PftLab.Models

// A cake to blow out. The last candle holds until the plateau, so that the child keeps going.
Incentive {
    id: cake

    readonly property int count: 7
    readonly property int blownOut: Math.floor(reward * count + 0.01)

    Accessible.name: qsTr("Candles to blow out")

    Repeater {
        model: cake.count

        Rectangle {
            id: candle

            required property int index

            x: sponge.x + (1.6 + 2 * index) * cake.unit
            y: sponge.y - height
            width: 0.8 * cake.unit
            height: 3.4 * cake.unit
            color: ["#e4572e", "#29a3c4", "#76b041", "#9b5de5"][index % 4]

            Rectangle { x: (parent.width - width) / 2; y: -height; width: 2; height: 0.4 * cake.unit; color: Theme.text }
            Rectangle {
                x: (parent.width - width) / 2
                y: -height - 0.3 * cake.unit
                width: 1.1 * cake.unit
                height: 1.8 * cake.unit
                radius: width / 2
                color: "#ffd23f"
                border.color: "#f58a07"
                border.width: 0.2 * cake.unit
                transformOrigin: Item.Bottom
                rotation: Lab.run.phase === "blow" ? 25 : 0
                scale: candle.index < cake.blownOut ? 0 : 1

                Behavior on scale { NumberAnimation { duration: 250 } }
            }
        }
    }
    Rectangle {
        id: sponge
        x: (cake.width - width) / 2
        y: cake.height / 2 + 1.5 * cake.unit
        width: 16 * cake.unit
        height: 5 * cake.unit
        radius: 0.8 * cake.unit
        color: "#c98b55"

        Rectangle { width: parent.width; height: 1.6 * cake.unit; radius: sponge.radius; color: "#f7b2cb" }
        Rectangle { y: 2.9 * cake.unit; width: parent.width; height: 0.5 * cake.unit; color: "#fff1dc" }
        Rectangle {
            x: -cake.unit
            y: parent.height - 0.3 * cake.unit
            width: parent.width + 2 * cake.unit
            height: 0.7 * cake.unit
            radius: height / 2
            color: Theme.edge
        }
    }
}
