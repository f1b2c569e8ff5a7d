pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The next thing to do with its clock, the latest blows, and the falls so far.
RowLayout {
    id: step

    readonly property DosingDesk desk: Lab.testing.dosing
    readonly property TrialTable table: Lab.testing.trials.table

    component Figure: Cell {
        ems: 4.2
        horizontalAlignment: Text.AlignRight
    }

    spacing: Theme.gap

    Card {
        padding: Theme.gap
        spacing: 0.5 * Theme.em

        Rectangle {
            radius: Theme.radius
            color: Lab.run.running ? Theme.accent : Theme.page
            Layout.fillWidth: true
            Layout.preferredHeight: Math.max(5.4 * Theme.em, Lab.run.running ? 0 : next.implicitHeight + Theme.em)

            Words {
                anchors.fill: parent
                anchors.margins: 0.4 * Theme.em
                visible: Lab.run.running
                text: Lab.run.cue || qsTr("One moment")
                color: Theme.paper
                size: 3
                font.bold: true
                fontSizeMode: Text.Fit
                horizontalAlignment: Text.AlignHCenter
            }
            Column {
                id: next
                x: Theme.em
                width: parent.width - (step.desk.clock === "" ? 2 : 11) * Theme.em
                anchors.verticalCenter: parent.verticalCenter
                visible: !Lab.run.running

                Heading { width: parent.width; text: step.desk.title; size: 1.3 }
                Paragraph { width: parent.width; text: step.desk.text }
                Paragraph { width: parent.width; text: step.desk.details; font.weight: Font.DemiBold }
            }
            Column {
                anchors.right: parent.right
                anchors.verticalCenter: parent.verticalCenter
                width: 9 * Theme.em
                visible: !Lab.run.running && step.desk.clock !== ""

                Heading { width: parent.width; text: step.desk.clock; size: 2.4; horizontalAlignment: Text.AlignHCenter }
                Words { width: parent.width; text: step.desk.clockLabel; color: Theme.muted; horizontalAlignment: Text.AlignHCenter }
            }
        }
        Banner { tone: Tone.Bad; text: step.desk.alarm }
        ColumnLayout {
            visible: step.desk.asks
            spacing: 0.45 * Theme.em

            Note { text: step.desk.preparation }
            Repeater {
                model: step.desk.questions

                Tick {
                    required property int index
                    required property string question
                    required property bool applies
                    required property bool known

                    text: question
                    ticked: applies
                    enabled: !known
                    onClicked: step.desk.tick(index, !ticked)
                }
            }
            Field {
                visible: step.desk.needsAgreement
                label: qsTr("The physician who has agreed to the test")
                text: step.desk.agreedBy
                onEdited: step.desk.agreedBy = text
                onAccepted: Lab.testing.act()
            }
            Spring {}
        }
        Field {
            visible: step.desk.offersBronchodilator
            label: qsTr("Drug, dose and device, as the report will say")
            text: step.desk.bronchodilator
            onEdited: step.desk.bronchodilator = text
        }
        Plots { visible: !step.desk.asks; figures: Lab.testing.trials.figures }
        Line {
            visible: !step.desk.asks && step.table.verdict !== ""
            enabled: !Lab.run.running

            Mark { tone: step.table.tone; implicitWidth: 1.3 * Theme.em }
            Paragraph { text: step.table.verdict + ". " + step.table.advice }
            PushButton { text: qsTr("Overrule…"); onClicked: overrule.open() }
        }
    }
    Card {
        ems: 31
        padding: Theme.gap
        spacing: 0.4 * Theme.em
        enabled: !Lab.run.running

        Line {
            Cell { text: qsTr("Stage"); color: Theme.muted }
            Figure { text: qsTr("FEV1 (L)"); color: Theme.muted }
            Figure { text: qsTr("Fall (%)"); color: Theme.muted }
            Figure { text: qsTr("Blows at"); color: Theme.muted; ems: 7.5; Layout.rightMargin: Theme.em }
        }
        Scroller {
            Layout.preferredHeight: 165

            Repeater {
                model: step.desk.steps

                Line {
                    id: line

                    required property string label
                    required property string volume
                    required property string fall
                    required property string times

                    Cell { text: line.label }
                    Figure { text: line.volume }
                    Figure { text: line.fall; font.bold: true }
                    Figure { text: line.times; color: Theme.muted; ems: 7.5 }
                }
            }
        }
        Plot { visible: figures.count > 0; figures: step.desk.figures; weight: 1.3 }
        Line {
            id: seen

            function record(): void {
                step.desk.observe(spo2.text, symptoms.text)
                spo2.text = ""
                symptoms.text = ""
                step.forceActiveFocus()
            }

            visible: step.desk.mayObserve

            Field { id: spo2; hint: qsTr("SpO2 (%)"); Layout.fillWidth: false; Layout.preferredWidth: 6.5 * Theme.em; onAccepted: seen.record() }
            Field { id: symptoms; hint: qsTr("Symptoms"); onAccepted: seen.record() }
            PushButton { text: qsTr("Note"); enabled: spo2.text + symptoms.text !== ""; onClicked: seen.record() }
        }
        Note { text: step.desk.observed }
        Banner { tone: Tone.Bad; text: step.desk.stopped }
        Paragraph { visible: text !== ""; text: step.desk.outcome; font.weight: Font.DemiBold }
        PushButton { text: qsTr("Record your decision…"); visible: step.desk.mayDecide; onClicked: decision.open() }
    }
    OverruleSheet {
        id: overrule
        table: step.table
        onOverruled: (index, status) => Lab.testing.trials.overrule(index, status, reason)
    }
    ReasonSheet {
        id: stopping
        title: qsTr("Stop the %1").arg(Lab.testing.dosing.name)
        explanation: qsTr("No further dose can be given in this study. The bronchodilator comes next.")
        action: qsTr("Stop it")
        stock: [qsTr("Wheeze and distress"), qsTr("The patient asked to stop"), qsTr("The equipment failed")]
        onAccepted: step.desk.stop(reason)
    }
    ReasonSheet {
        id: decision
        title: qsTr("FEV1 is still down")
        explanation: qsTr("Say what happens to the patient. The report will give it with your name, and the study can then be finished.")
        action: qsTr("Record it")
        onAccepted: step.desk.decide(reason)
    }
    Connections {
        target: Lab.testing
        function onNeedsReasonToStop(): void { stopping.open() }
    }
}
