import QtQuick
import QtQuick.Layouts

// Room for one control at the bottom, under its label.
Item {
    id: labelled

    property string label

    implicitHeight: Theme.controlHeight + (label === "" ? 0 : Math.round(1.55 * Theme.em))
    Layout.fillWidth: true
    Layout.preferredWidth: 10 * Theme.em

    Words { width: labelled.width; text: labelled.label; color: Theme.muted; size: 0.93 }
}
