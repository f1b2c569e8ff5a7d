import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Card {
    id: step

    readonly property StageChange change: Lab.testing.stageChange
    readonly property bool hasDoses: change.doses.length > 0

    Spring {}
    ColumnLayout {
        visible: !step.change.given
        spacing: Theme.gap
        Layout.maximumWidth: 34 * Theme.em
        Layout.alignment: Qt.AlignHCenter

        Paragraph { text: step.change.instruction; size: 1.6; font.weight: Font.DemiBold }
        Choice {
            visible: step.hasDoses
            label: qsTr("Usual doses")
            options: step.change.doses
            onChosen: place => {
                current = place
                step.change.chooseDose(place)
            }
        }
        Field { visible: step.hasDoses; label: qsTr("Drug, dose and device, as the report will say"); text: step.change.dose; onEdited: step.change.dose = text }
        Banner { text: Lab.testing.caution }
        Note { text: step.change.minutes > 0 ? qsTr("The wait is %1 minutes.").arg(step.change.minutes) : "" }
        Note { text: step.hasDoses ? qsTr("Once it is given, no more trials count as before it.") : "" }
    }
    ColumnLayout {
        visible: step.change.given
        spacing: Theme.gap
        Layout.maximumWidth: 34 * Theme.em
        Layout.alignment: Qt.AlignHCenter

        Heading {
            text: step.change.over ? qsTr("Ready") : step.change.left
            size: 6
            color: step.change.over ? Theme.good : Theme.text
            horizontalAlignment: Text.AlignHCenter
        }
        Meter { share: step.change.share }
        Paragraph { text: step.change.givenText; size: 1.15; horizontalAlignment: Text.AlignHCenter }
        Note { text: qsTr("The wait goes on if you test someone else meanwhile."); horizontalAlignment: Text.AlignHCenter }
        Line {
            visible: step.change.correctable

            Spring {}
            PushButton { text: qsTr("Correct it…"); onClicked: correction.open() }
            PushButton { text: qsTr("Undo this step…"); onClicked: undo.open() }
            Spring {}
        }
    }
    ReasonSheet {
        id: undo

        title: qsTr("Undo this step")
        explanation: step.hasDoses ? qsTr("Do this only if the drug was not given. Any trials made since will count as before it.") : qsTr("The step will be open again.")
        action: qsTr("Undo it")
        stock: [qsTr("Pressed by mistake")]
        onAccepted: step.change.takeBack(reason)
    }
    ReasonSheet {
        id: correction

        title: qsTr("Correct this step")
        action: qsTr("Store the correction")
        onOpened: {
            dose.text = step.change.dose
            time.text = step.change.givenAt
        }
        onAccepted: step.change.correct(dose.text, time.text, reason)

        Field { id: dose; label: qsTr("Drug, dose and device"); visible: step.hasDoses }
        Field { id: time; label: qsTr("Time, as hours and minutes") }
    }
    Spring {}
}
