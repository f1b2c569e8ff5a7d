import QtQuick

// A balloon that grows towards a ring, and turns to gold once it is full.
Incentive {
    id: toy

    Accessible.name: qsTr("A balloon to blow up")

    Rectangle {
        id: ring

        x: (toy.width - width) / 2
        y: (toy.height - height) / 2 - 1.2 * toy.unit
        width: 12 * toy.unit
        height: width
        radius: width / 2
        color: "transparent"
        border.color: Theme.edge
        border.width: 0.15 * toy.unit
    }
    Rectangle { x: (toy.width - width) / 2; y: knot.y; width: 0.12 * toy.unit; height: 3 * toy.unit; color: Theme.muted }
    Rectangle { id: knot; x: (toy.width - width) / 2; y: ring.y + ring.height - height / 2; width: 0.8 * toy.unit; height: width; rotation: 45; color: skin.color }
    Rectangle {
        id: skin

        x: (toy.width - width) / 2
        y: ring.y + ring.height - height
        width: ring.width * (0.2 + 0.8 * toy.reward)
        height: width
        radius: width / 2
        color: toy.finished ? "#f5b800" : "#e4572e"

        Rectangle { x: 0.22 * skin.width; y: 0.18 * skin.width; width: 0.16 * skin.width; height: width; radius: width / 2; color: "#70ffffff" }
    }
}
