import PftLab.Controls
import PftLab.Models

Sheet {
    id: sheet

    title: qsTr("The patient's screen")
    ems: 40
    action: Lab.patient.shown ? qsTr("Show the test again") : qsTr("Show it")
    onAccepted: {
        close()
        Lab.patient.shown = true
        Lab.patient.demonstrate()
    }
    buttons: PushButton { text: qsTr("Hide it"); visible: Lab.patient.shown; onClicked: Lab.patient.shown = false }

    Choice { label: qsTr("Language of the cues"); options: Lab.patient.languages; current: Lab.patient.language; onChosen: place => Lab.patient.language = place }
    Choice {
        label: qsTr("Incentive for a blow")
        options: [qsTr("None"), qsTr("Candles"), qsTr("Balloon"), qsTr("Rocket")]
        current: Lab.patient.incentive
        onChosen: place => Lab.patient.incentive = place
    }
    Note { text: Lab.patient.hasOwnMonitor ? qsTr("It fills the other monitor. F2 shows it and hides it.") : qsTr("It covers this window, whose keys still work. F2 shows it and hides it.") }
}
