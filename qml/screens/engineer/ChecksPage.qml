pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    id: page

    readonly property Equipment equipment: Lab.equipment
    readonly property string ownAction: equipment.usesStudy ? qsTr("Judge a control…")
                                        : equipment.verifies ? qsTr("Start the check") : qsTr("Start the calibration")

    function startChosen(): void {
        if (equipment.usesStudy)
            control.open()
        else
            equipment.start(!equipment.verifies, tools.text, syringe.text)
    }

    spacing: 0.6 * Theme.em
    Component.onCompleted: {
        equipment.refresh()
        Lab.errorReview.refresh()
        checks.forceActiveFocus()
    }

    RowLayout {
        spacing: Theme.gap

        Card {
            ems: 31
            spacing: 0.5 * Theme.em
            enabled: !Lab.run.running

            Banner { tone: page.equipment.tone; text: page.equipment.summary }
            Listing {
                id: checks
                label: qsTr("Checks")
                model: page.equipment.checks
                currentIndex: page.equipment.chosen
                keyNavigationEnabled: false
                Keys.onUpPressed: page.equipment.chosen -= 1
                Keys.onDownPressed: page.equipment.chosen += 1
                delegate: Entry {
                    id: entry

                    required property string title
                    required property string status
                    required property int tone
                    required property string detail

                    text: title
                    topPadding: 0.3 * Theme.em
                    bottomPadding: topPadding
                    highlighted: index === page.equipment.chosen
                    onClicked: page.equipment.chosen = index

                    Mark { tone: entry.tone }
                    TwoLines { first: entry.title; second: entry.detail }
                    Words { text: entry.status; color: Theme.colorOf(entry.tone) }
                }
            }
            Line {
                Note { visible: true; text: page.equipment.absorber }
                PushButton { text: qsTr("Syringes and gases…"); flat: true; ink: Theme.accent; onClicked: register.open() }
            }
        }
        Card {
            visible: Lab.run.running

            Heading { text: page.equipment.title; color: Theme.muted }
            Meter { share: (Lab.run.stepNumber - 1) / Math.max(1, Lab.run.stepCount) }
            Words {
                text: Lab.run.instruction
                size: 2
                font.weight: Font.DemiBold
                wrapMode: Text.Wrap
                fontSizeMode: Text.Fit
                Layout.fillWidth: true
                Layout.preferredHeight: 6 * Theme.em
            }
            Aims {}
            Plots { figures: page.equipment.traces; visible: figures.count > 0 }
            Spring { visible: page.equipment.traces.count === 0 }
            Metronome { visible: Lab.run.paced }
        }
        CheckRecordCard { visible: !Lab.run.running }
    }
    Banner { tone: Tone.Open; text: Lab.run.running ? "" : page.equipment.roundNote }
    RunBar { instructs: false; Layout.preferredHeight: 4.2 * Theme.em }
    Line {
        visible: !Lab.run.running && page.equipment.title !== ""
        Layout.preferredHeight: 4.2 * Theme.em

        Field { id: tools; visible: !page.equipment.usesStudy; label: qsTr("Tools used"); hint: qsTr("Those in the register") }
        Field {
            id: syringe
            visible: page.equipment.usesSyringe
            label: qsTr("Another syringe (L)")
            Layout.fillWidth: false
        }
        Spring {}
        PushButton {
            text: page.equipment.isOff ? qsTr("Switch on") : qsTr("Switch off…")
            visible: page.equipment.maySwitch
            implicitHeight: 3 * Theme.em
            Layout.alignment: Qt.AlignBottom
            onClicked: page.equipment.isOff ? page.equipment.switchOff("") : off.open()
        }
        PushButton {
            text: qsTr("Mend it: %1").arg(page.equipment.remedy)
            visible: page.equipment.remedy !== "" && page.equipment.remedy !== page.equipment.title
            implicitHeight: 3 * Theme.em
            Layout.alignment: Qt.AlignBottom
            onClicked: page.equipment.mend(tools.text, syringe.text)
        }
        PushButton {
            text: page.equipment.remedy === page.equipment.title ? qsTr("Mend it: calibrate") : qsTr("Calibrate")
            visible: page.equipment.calibrates && page.equipment.verifies
            implicitHeight: 3 * Theme.em
            Layout.alignment: Qt.AlignBottom
            onClicked: page.equipment.start(true, tools.text, syringe.text)
        }
        PushButton {
            text: page.ownAction
            visible: page.equipment.nextInRound !== ""
            implicitHeight: 3 * Theme.em
            Layout.alignment: Qt.AlignBottom
            onClicked: page.startChosen()
        }
        NextButton {
            text: page.equipment.nextInRound || page.ownAction
            Layout.alignment: Qt.AlignBottom
            onClicked: page.equipment.nextInRound === "" ? page.startChosen() : page.equipment.goOnWithRound(tools.text)
        }
    }
    ControlSheet { id: control }
    ToolsSheet { id: register }
    ReasonSheet {
        id: off
        title: qsTr("Switch off: %1").arg(page.equipment.title)
        explanation: qsTr("Only for a check that this rig cannot do. Each report that depends on it will say so.")
        action: qsTr("Switch it off")
        onAccepted: page.equipment.switchOff(reason)
    }
}
