pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The loops and the volumes, over the trends or the volume-time curves.
Card {
    id: card

    readonly property ReadingRoom room: Lab.reading
    property int choice: 0
    readonly property bool showsTrend: choice < room.trends.count

    padding: 0.6 * Theme.em
    spacing: 0.4 * Theme.em

    DosingTable { id: dosing; visible: card.room.dosingSteps.count > 0; Layout.fillHeight: false; Layout.preferredHeight: Math.min(18, 1.5 + 1.7 * card.room.dosingSteps.count) * Theme.em }
    Plot { figures: card.room.curves; visible: figures.count > 0 && !dosing.visible; weight: 3 }
    VolumeBarsItem {
        ink: Theme.ink
        bars: card.room.volumes
        visible: bars.count > 0
        Layout.fillWidth: true
        Accessible.role: Accessible.Chart
        Accessible.name: qsTr("Lung volumes")
    }
    Plot {
        figures: card.showsTrend ? card.room.trends : card.room.curves
        place: card.showsTrend ? card.choice : 1
        weight: 2

        PushButton {
            anchors.right: parent.right
            anchors.bottom: parent.bottom
            text: qsTr("Next")
            Accessible.name: qsTr("Next chart")
            visible: card.room.trends.count > 0
            flat: true
            implicitHeight: 1.5 * Theme.em
            rightPadding: 0.4 * Theme.em
            leftPadding: 0.4 * Theme.em
            ink: Theme.accent
            onClicked: card.choice = (card.choice + 1) % (card.room.trends.count + 1)
        }
    }
}
