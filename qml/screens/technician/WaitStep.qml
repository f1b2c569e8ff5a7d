import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Card {
    id: step

    readonly property Bronchodilator drug: Lab.testing.bronchodilator

    Spring {}
    ColumnLayout {
        visible: !step.drug.given
        spacing: Theme.gap
        Layout.maximumWidth: 34 * Theme.em
        Layout.alignment: Qt.AlignHCenter

        Heading { text: qsTr("Give the bronchodilator"); size: 1.6 }
        Choice {
            label: qsTr("Usual doses")
            options: step.drug.doses
            onChosen: place => {
                current = place
                step.drug.chooseDose(place)
            }
        }
        Field { label: qsTr("Drug, dose and device, as the report will say"); text: step.drug.dose; onEdited: step.drug.dose = text }
        Note { text: qsTr("The wait is %1 minutes. Once it has begun, no more trials count as before the bronchodilator.").arg(step.drug.minutes) }
    }
    ColumnLayout {
        visible: step.drug.given
        spacing: Theme.gap
        Layout.maximumWidth: 34 * Theme.em
        Layout.alignment: Qt.AlignHCenter

        Heading {
            text: step.drug.over ? qsTr("Ready") : step.drug.left
            size: 6
            color: step.drug.over ? Theme.good : Theme.text
            horizontalAlignment: Text.AlignHCenter
        }
        Meter { share: step.drug.share }
        Paragraph { text: step.drug.givenText; size: 1.15; horizontalAlignment: Text.AlignHCenter }
        Note { text: qsTr("The wait goes on if you test someone else meanwhile."); horizontalAlignment: Text.AlignHCenter }
    }
    Spring {}
}
