import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    id: view

    readonly property ReadingRoom room: Lab.reading
    readonly property bool isSigned: room.signature !== ""

    function signOrAmend(knowsDoubt: bool): void {
        if (room.doubt !== "" && !knowsDoubt)
            doubted.open()
        else if (room.amends)
            amendment.open()
        else
            room.sign("", knowsDoubt)
    }

    spacing: 0.6 * Theme.em

    Line {
        PatientHeading { name: view.room.patient; details: view.room.details }
        PushButton {
            text: qsTr("Every trial…")
            keyName: qsTr("Ctrl+T")
            flat: true
            onClicked: trials.open()

            Shortcut { sequence: "Ctrl+T"; onActivated: trials.open() }
        }
        PushButton { text: qsTr("Send back…"); flat: true; visible: !view.room.amends; onClicked: back.open() }
        PushButton { text: qsTr("Withdraw…"); flat: true; visible: view.room.hasReport; onClicked: withdrawing.open() }
        PushButton { text: qsTr("Queue"); flat: true; onClicked: view.room.close() }
    }
    // Always there, so that the cards keep their size from one study to the next.
    Banner {
        visible: view.room.flagged === "" && view.room.doubt === "" && view.room.withdrawal === ""
        tone: view.room.comparisonTone
        text: view.room.comparison || qsTr("No earlier visit is on record.")
        Layout.preferredHeight: 2.7 * Theme.em
    }
    Banner { tone: Tone.Bad; text: view.room.withdrawal }
    Banner {
        text: view.room.flagged === "" ? view.room.doubt : qsTr("This study was signed, and is back for your decision. %1").arg(view.room.flagged)

        PushButton { text: qsTr("Take the correction…"); visible: view.room.correction !== "" && !view.isSigned; onClicked: correcting.open() }
        PushButton { text: qsTr("The report still holds…"); visible: view.room.flagged !== ""; onClicked: uphold.open() }
    }
    MainNumbers {}
    RowLayout {
        spacing: Theme.gap

        Card {
            padding: 0.6 * Theme.em
            Layout.preferredWidth: 47

            ResultList { model: view.room.results; onExplain: (row, later) => view.room.explain(row, later) }
            RuleChoices { Layout.margins: 0.3 * Theme.em }
        }
        CurvesCard { Layout.preferredWidth: 19 }
        InterpretationCard { Layout.preferredWidth: 29 }
    }
    Line {
        Layout.preferredHeight: 3.2 * Theme.em

        Banner {
            tone: view.room.trying ? Tone.Fair : Tone.Good
            text: view.room.trying ? qsTr("You are trying other rules. Nothing is stored yet.") : view.room.signature
        }
        Spring { visible: !view.room.trying && !view.isSigned }
        Line {
            visible: view.room.trying
            Layout.fillWidth: false

            PushButton { text: qsTr("Back to the stored rules"); onClicked: view.room.dropRules() }
            PushButton { text: qsTr("Keep these rules"); visible: !view.isSigned; primary: true; onClicked: view.room.keepRules() }
        }
        Line {
            visible: !view.room.trying
            Layout.fillWidth: false

            Tick {
                text: qsTr("With every trial")
                visible: !view.isSigned
                ticked: view.room.allTrials
                Layout.fillWidth: false
                onClicked: view.room.allTrials = !ticked
            }
            PushButton {
                text: qsTr("Later")
                keyName: qsTr("Ctrl+L")
                visible: !view.isSigned
                onClicked: view.room.skip()

                Shortcut { sequence: "Ctrl+L"; enabled: !view.isSigned; autoRepeat: false; onActivated: view.room.skip() }
            }
            PushButton { text: qsTr("Amend"); visible: view.isSigned; onClicked: view.room.amend() }
            PushButton { text: view.isSigned ? qsTr("Print or save…") : qsTr("Preview…"); onClicked: view.room.preview() }
            // Signing has no Space: one press too many must not sign the next patient's report.
            PushButton {
                id: sign
                text: view.room.amends ? qsTr("Sign the amendment…") : qsTr("Sign")
                keyName: qsTr("Ctrl+Enter")
                visible: !view.isSigned
                primary: true
                implicitHeight: 3 * Theme.em
                Layout.minimumWidth: 17 * Theme.em
                onClicked: view.room.changes.length > 0 ? changed.open() : view.signOrAmend(false)

                Shortcut { sequence: "Ctrl+Return"; enabled: sign.visible; autoRepeat: false; onActivated: sign.clicked() }
            }
            NextButton { text: view.isSigned ? qsTr("Next study") : ""; onClicked: view.room.next() }
        }
    }
    Connections {
        target: view.room
        function onSignedOff(): void { view.forceActiveFocus() }
    }
    ReasonSheet {
        id: uphold

        title: qsTr("The signed report still holds")
        explanation: qsTr("It stays as it was signed, with the patient's details of that day. If those change its numbers or its meaning, sign an amendment instead.")
        action: qsTr("It holds")
        stock: [qsTr("The error is too small to change the reading"), qsTr("Only the spelling has changed")]
        onAccepted: view.room.uphold(reason)
    }
    ReasonSheet {
        id: withdrawing

        title: qsTr("Withdraw the report")
        explanation: qsTr("Every system that has it is told to take it back, with your reason. It stays on record here as withdrawn, and leaves the patient's trends.")
        action: qsTr("Withdraw it")
        stock: [qsTr("It is not this patient's"), qsTr("The measurements cannot be trusted")]
        onAccepted: view.room.withdraw(reason)
    }
    TrialsSheet { id: trials }
    Sheet {
        id: doubted

        title: qsTr("The calibration is in doubt")
        ems: 44
        action: qsTr("Sign all the same")
        onAccepted: {
            close()
            view.signOrAmend(true)
        }

        Paragraph { text: view.room.doubt }
        Note { text: qsTr("The report will say so.") }
    }
    Sheet {
        id: correcting

        title: qsTr("The engineer's correction")
        ems: 50
        action: qsTr("Take it")
        onAccepted: {
            close()
            view.room.takeCorrection()
        }

        Paragraph { text: view.room.correction }
        Note { text: qsTr("The recordings stay as they are. The report will say that it is corrected, and by how much.") }
    }
    ReasonSheet {
        id: back
        title: qsTr("Send the study back")
        explanation: qsTr("It returns to the technician's worklist, with your reason.")
        action: qsTr("Send it back")
        stock: [qsTr("Please repeat the spirometry"), qsTr("Please check the height"), qsTr("A test is missing")]
        onAccepted: view.room.sendBack(reason)
    }
    Sheet {
        id: changed
        title: qsTr("The numbers have changed since you edited the draft")
        ems: 48
        action: qsTr("My words still hold")
        onAccepted: {
            close()
            view.room.acceptChanges()
            view.signOrAmend(false)
        }

        Scroller {
            Layout.preferredHeight: 16 * Theme.em

            Paragraph { text: Array.from(view.room.changes).join("\n") }
        }
    }
    ReasonSheet {
        id: amendment
        title: qsTr("Amend the report")
        explanation: qsTr("The signed version is kept. The new one says why it replaces it.")
        action: qsTr("Sign")
        stock: [qsTr("Corrected for a gain error"), qsTr("The patient's details were corrected"), qsTr("The interpretation is revised")]
        onAccepted: view.room.sign(reason, view.room.doubt !== "")
    }
}
