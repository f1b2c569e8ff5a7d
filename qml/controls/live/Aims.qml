pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Models

// The live numbers of the present step, each over its target.
Row {
    id: aims

    Layout.fillWidth: true
    Layout.preferredHeight: 5.6 * Theme.em

    Repeater {
        model: Lab.run.aims

        Column {
            id: aim

            required property string label
            required property string value
            required property string target
            required property int tone

            width: Math.min(17 * Theme.em, aims.width / Math.max(1, Lab.run.aims.count))

            Words { text: aim.label; color: Theme.muted }
            Row {
                spacing: 0.5 * Theme.em

                Words { text: aim.value; size: 2.1; font.weight: Font.DemiBold }
                Mark { anchors.verticalCenter: parent.verticalCenter; tone: aim.tone; implicitWidth: 1.5 * Theme.em }
            }
            Words { text: aim.target; color: Theme.muted }
        }
    }
}
