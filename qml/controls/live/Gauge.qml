import QtQuick
import QtQuick.Layouts
import PftLab.Models

// One number of the run, under its label.
ColumnLayout {
    id: gauge

    property string label
    property string unit
    property alias name: readout.name
    property alias decimals: readout.decimals
    property bool isTime: false
    readonly property real value: readout.value

    spacing: 0
    Layout.fillWidth: true
    Layout.preferredWidth: 6 * Theme.em

    Readout { id: readout; run: Lab.run }
    Cell { text: gauge.label; color: Theme.muted; size: 0.9 }
    // In an item of its own, so that a new number lays nothing out anew.
    Item {
        implicitHeight: 2.1 * Theme.em
        Layout.fillWidth: true

        Words {
            anchors.fill: parent
            text: gauge.isTime ? readout.clock : readout.text + " " + gauge.unit
            size: 1.45
            font.weight: Font.DemiBold
        }
    }
}
