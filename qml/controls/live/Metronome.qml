import QtQuick
import QtQuick.Layouts
import PftLab.Models

// A ball to breathe along with.
Line {
    opacity: Lab.run.paced ? 1 : 0.35
    Accessible.role: Accessible.Animation
    Accessible.name: qsTr("Metronome")

    Words { text: qsTr("Out"); size: 1.2 }
    Rectangle {
        id: track
        implicitHeight: 2.6 * Theme.em
        radius: height / 2
        color: Theme.tint
        Layout.fillWidth: true

        Rectangle {
            x: (track.width - width) * (1 + Lab.run.swing) / 2
            width: height
            height: track.height
            radius: height / 2
            color: Theme.accent
        }
    }
    Words { text: qsTr("In"); size: 1.2 }
}
