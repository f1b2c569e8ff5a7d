import QtQuick
import QtQuick.Layouts

Rectangle {
    id: meter

    property real share: 0
    property color fill: Theme.accent

    implicitHeight: Math.round(0.6 * Theme.em)
    radius: height / 2
    color: Theme.line
    Layout.fillWidth: true
    Accessible.role: Accessible.ProgressBar
    Accessible.name: qsTr("Progress")

    Rectangle {
        width: Math.round(Math.max(0, Math.min(1, meter.share)) * meter.width)
        height: meter.height
        radius: meter.radius
        color: meter.fill
    }
}
