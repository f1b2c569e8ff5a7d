import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The cue or the verdict, the plugin's panel, and the trials so far.
RowLayout {
    id: step

    readonly property TrialTable table: Lab.testing.trials.table
    readonly property bool judged: !Lab.run.running && table.verdict !== ""
    readonly property string panel: String(Lab.testing.panel)

    component Small: PushButton {
        implicitHeight: 1.9 * Theme.em
        leftPadding: 0.6 * Theme.em
        rightPadding: leftPadding
    }

    spacing: Theme.gap

    Card {
        padding: Theme.gap
        spacing: 0.5 * Theme.em

        Rectangle {
            radius: Theme.radius
            color: Lab.run.running ? Theme.accent : step.judged ? Theme.groundOf(step.table.tone) : Theme.page
            Layout.fillWidth: true
            Layout.preferredHeight: Math.max(4.6 * Theme.em, Lab.run.running ? 0 : verdict.implicitHeight + Theme.em)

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
            Mark {
                x: Theme.em
                anchors.verticalCenter: parent.verticalCenter
                visible: step.judged
                tone: step.table.tone
                implicitWidth: 2.2 * Theme.em
            }
            Column {
                id: verdict
                x: (step.judged ? 4 : 1) * Theme.em
                width: parent.width - x - Theme.em
                anchors.verticalCenter: parent.verticalCenter
                visible: !Lab.run.running

                Heading { width: parent.width; text: step.judged ? step.table.verdict : Lab.testing.title; size: 1.3 }
                Paragraph {
                    width: parent.width
                    text: step.judged ? step.table.coaching
                                      : Lab.testing.isOnlyTyped ? qsTr("Make this test on its own device. Then type its values, unless it sends them.")
                                                                                  : qsTr("Explain and show the manoeuvre. The patient's cues will stand here.")
                }
            }
        }
        Note { text: Lab.testing.caution; color: Theme.fair }
        Loader {
            source: step.panel || "PlainPanel.qml"
            Layout.fillWidth: true
            Layout.fillHeight: true
        }
    }
    Card {
        ems: 37
        spacing: 0.3 * Theme.em
        padding: Theme.gap
        enabled: !Lab.run.running

        Line {
            Heading { text: qsTr("Trials") }
            Small { text: qsTr("Undo the edits…"); visible: Lab.testing.trials.edited; onClicked: undo.open() }
            Small {
                id: dropping

                text: step.table.overruled ? qsTr("Bring back") : qsTr("Drop")
                keyName: step.table.overruled ? qsTr("Ins") : qsTr("Del")
                visible: step.table.judged.length > 0 && !Lab.testing.trials.trying
                onClicked: step.table.overruled ? Lab.testing.trials.bringBack() : Lab.testing.trials.drop()

                Shortcut { sequence: step.table.overruled ? "Ins" : "Del"; enabled: dropping.visible && dropping.enabled; autoRepeat: false; onActivated: dropping.clicked() }
            }
            Small { text: qsTr("Overrule…"); visible: step.table.judged.length > 0; onClicked: overrule.open() }
        }
        TrialList { table: step.table }
        Paragraph { text: step.table.needed; size: 0.93; font.weight: Font.DemiBold }
        Banner { tone: Tone.Fair; text: Lab.testing.toRepeat }
    }
    ReasonSheet {
        id: undo

        title: qsTr("Undo the edits")
        explanation: qsTr("The marks and lines of this trial go back to where the program found them.")
        action: qsTr("Undo them")
        onAccepted: Lab.testing.trials.undoEdits(reason)
    }
    OverruleSheet {
        id: overrule
        table: step.table
        onOverruled: (index, status) => Lab.testing.trials.overrule(index, status, reason)
    }
}
