import PftLab.Controls
import PftLab.Models

// A test beside the protocol's, in any of the study's stages.
Sheet {
    id: sheet

    title: qsTr("Add a test")
    action: qsTr("Add")
    onAboutToShow: stage.current = Lab.testing.stage
    onAccepted: {
        close()
        Lab.testing.addTest(test.current, stage.current)
    }

    buttons: PushButton {
        text: qsTr("A bronchodilator")
        visible: Lab.testing.mayAddBronchodilator
        onClicked: {
            sheet.close()
            Lab.testing.addBronchodilator()
        }
    }

    Choice { id: test; label: qsTr("Which test"); options: Lab.testing.tests; onChosen: place => current = place }
    Choice { id: stage; label: qsTr("In which stage"); options: Lab.testing.stages; onChosen: place => current = place }
}
