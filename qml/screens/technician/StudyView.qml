pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Item {
    id: view

    readonly property int step: Lab.testing.step

    onStepChanged: if (Lab.testing.kind !== "prepare") forceActiveFocus()

    ColumnLayout {
        anchors.fill: parent
        spacing: 0.6 * Theme.em

        Line {
            enabled: !Lab.run.running

            PatientHeading { name: Lab.testing.patient; details: Lab.testing.details }
            PushButton { text: qsTr("Patient's screen…"); flat: true; onClicked: forPatient.open() }
            PushButton { text: qsTr("Add a test…"); flat: true; onClicked: further.open() }
            PushButton { text: qsTr("Type results…"); flat: true; onClicked: typed.open() }
            PushButton { text: qsTr("Import files…"); flat: true; onClicked: files.open() }
            PushButton { text: qsTr("Move or void…"); flat: true; onClicked: refiling.open() }
            PushButton { text: qsTr("Worklist"); flat: true; onClicked: Lab.testing.close() }
        }
        Banner { tone: Tone.Bad; text: Lab.testing.urgent === "" ? "" : qsTr("%1 Tell one before the patient leaves.").arg(Lab.testing.urgent) }
        Banner { tone: Tone.Fair; text: Lab.testing.sentBack === "" ? "" : qsTr("The physician has sent this study back: %1").arg(Lab.testing.sentBack) }
        Banner { tone: Tone.Fair; text: Lab.testing.kind === "prepare" || Lab.testing.kind === "finish" ? Lab.testing.orderCaution : "" }
        Flow {
            spacing: 0.3 * Theme.em
            Layout.fillWidth: true

            Repeater { model: Lab.testing.steps; delegate: StepTab {} }
        }
        Loader {
            source: ({ prepare: "PrepareStep.qml", test: "TestStep.qml", wait: "WaitStep.qml",
                       dosing: "DosingStep.qml", finish: "FinishStep.qml" })[Lab.testing.kind]
            Layout.fillWidth: true
            Layout.fillHeight: true
        }
        RunBar { Layout.preferredHeight: 3.2 * Theme.em }
        Line {
            visible: !Lab.run.running
            Layout.preferredHeight: 3.2 * Theme.em

            ColumnLayout {
                visible: Lab.testing.kind !== "wait" && Lab.testing.stageChange.given && !Lab.testing.stageChange.over
                spacing: 0
                Layout.fillWidth: false

                Words { text: qsTr("The drug's wait"); color: Theme.muted; size: 0.85 }
                Words { text: Lab.testing.stageChange.left; size: 1.4; font.weight: Font.DemiBold }
            }
            Banner { id: obstacle; text: Lab.testing.obstacle }
            Cell {
                visible: !obstacle.visible
                text: Lab.testing.request === "" ? "" : qsTr("Request: %1").arg(Lab.testing.request)
                color: Theme.muted
                leftPadding: 0.4 * Theme.em
            }
            PushButton { text: qsTr("Undo"); visible: Lab.testing.trials.trying; implicitHeight: 3 * Theme.em; onClicked: Lab.testing.trials.dropEdit() }
            NextButton { text: Lab.testing.trials.trying ? qsTr("Keep the change…") : ""; onClicked: keep.open() }
            PushButton {
                text: Lab.testing.otherAction
                visible: text !== ""
                implicitHeight: 3 * Theme.em
                onClicked: Lab.testing.actOtherwise()
            }
            NextButton { text: Lab.testing.action; onClicked: Lab.testing.act() }
        }
    }
    DropArea {
        anchors.fill: parent
        enabled: !Lab.run.running
        onDropped: drop => Lab.testing.importer.take(drop.urls)

        Rectangle {
            anchors.fill: parent
            visible: (parent as DropArea).containsDrag
            color: Theme.tint
            border.color: Theme.accent
            opacity: 0.92

            Empty { title: qsTr("Drop to add the recordings to the study of %1").arg(Lab.testing.patient) }
        }
    }
    FileSheet { id: files; title: qsTr("Recordings to import"); onChosen: picked => Lab.testing.importer.take(picked) }
    ImportSheet {}
    PatientScreenSheet { id: forPatient }
    AddTestSheet { id: further }
    TypedSheet { id: typed }
    RefilingSheet { id: refiling }
    ReasonSheet {
        id: keep

        title: qsTr("Keep the change")
        explanation: qsTr("The report will say that this trial was edited by hand. Its recording stays as it is.")
        action: qsTr("Keep")
        stock: [qsTr("The mark was in the wrong place"), qsTr("An artefact")]
        onAccepted: Lab.testing.trials.keepEdit(reason)
    }
    ReasonSheet {
        id: skip

        title: qsTr("Skip this test")
        explanation: qsTr("The report will say that it was not done, with your reason. You can still come back to it.")
        action: qsTr("Skip it")
        stock: [qsTr("Too tired"), qsTr("Too breathless"), qsTr("Cannot bear the closed door"), qsTr("Declined by the patient"), qsTr("Not asked for")]
        onAccepted: Lab.testing.skip(reason)
    }
    ReasonSheet {
        id: despite
        title: qsTr("Test despite the checks")
        explanation: Lab.testing.obstacle + " " + qsTr("The report will say so, with your reason.")
        action: qsTr("Start the trial")
        stock: [qsTr("The result is needed now"), qsTr("This is the biological control")]
        onAccepted: Lab.testing.startDespiteChecks(reason)
    }
    ReasonSheet {
        id: early
        title: qsTr("Start before the wait is over")
        explanation: qsTr("Gas that is left in the lungs makes the next FRC read low. The report will say so, with your reason.")
        action: qsTr("Start the trial")
        stock: [qsTr("The patient cannot wait"), qsTr("No gas was breathed in the last trial")]
        onAccepted: Lab.testing.startEarly(reason)
    }
    Connections {
        target: Lab.testing
        function onNeedsReasonToSkip(): void { skip.open() }
        function onNeedsValues(): void { typed.open() }
        function onNeedsReason(): void { despite.open() }
        function onNeedsReasonToStartEarly(): void { early.open() }
    }
}
