pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: step

    readonly property Preparation form: Lab.testing.preparation

    // Enter only leaves the field, since going on says that no contraindication applies.
    component Answer: Field {
        onAccepted: step.form.weight === "" ? heavy.takeFocus() : step.forceActiveFocus()
    }

    spacing: Theme.gap

    ConditionsSheet { id: conditions }
    // Once the form has been filled from the study.
    Timer { interval: 0; running: true; onTriggered: step.form.problem === "" ? step.forceActiveFocus() : tall.takeFocus() }
    Card {
        spacing: 0.5 * Theme.em

        Line {
            Heading { text: qsTr("Measure and ask") }
            PushButton {
                text: step.form.known.length === 0 ? qsTr("Conditions…")
                    : step.form.known.length === 1 ? qsTr("Condition: %1…").arg(step.form.known[0])
                    : qsTr("Conditions: %1…").arg(step.form.known.length)
                flat: true
                ink: Theme.accent
                implicitHeight: 1.4 * Theme.em
                onClicked: conditions.open()
            }
        }
        Note { text: step.form.lastVisit }
        Line {
            Answer { id: tall; label: qsTr("Height, no shoes (cm)"); text: step.form.height; onEdited: step.form.height = text }
            Answer { id: heavy; label: qsTr("Weight (kg)"); text: step.form.weight; onEdited: step.form.weight = text }
            Answer { label: qsTr("Or the arm span (cm)"); text: step.form.armSpan; onEdited: step.form.armSpan = text }
        }
        HabitsForm { habits: step.form.habits }
        Answer { hint: qsTr("Other medication"); text: step.form.medication; onEdited: step.form.medication = text }
        Line {
            Tick { text: qsTr("Tested standing"); ticked: step.form.standing; onClicked: step.form.standing = !ticked }
            Tick { text: qsTr("Nose clip"); ticked: step.form.noseClip; onClicked: step.form.noseClip = !ticked }
            Tick { text: qsTr("Legal case"); ticked: step.form.legalCase; onClicked: step.form.legalCase = !ticked }
        }
        Line {
            Choice {
                label: qsTr("Protocol")
                options: Lab.testing.protocols
                current: Lab.testing.protocol
                Layout.preferredWidth: 26 * Theme.em
                onChosen: place => Lab.testing.protocol = place
            }
            Tick {
                text: qsTr("Bronchodilator in any case")
                ticked: step.form.wantsBronchodilator
                Layout.fillWidth: false
                Layout.alignment: Qt.AlignBottom
                onClicked: step.form.wantsBronchodilator = !ticked
            }
        }
        Banner { text: step.form.problem || step.form.doubt }
    }
    Card {
        spacing: 0.45 * Theme.em

        Heading { text: qsTr("Contraindications") }
        Note { text: qsTr("Tick any that applies. They are relative: a physician may still agree to the test.") }
        Repeater {
            model: step.form.contraindications

            Tick {
                required property string modelData

                text: modelData
                ticked: Array.from(step.form.ticked).includes(modelData)
                onClicked: step.form.tick(modelData, !ticked)
            }
        }
        Answer {
            label: qsTr("Who has agreed to the test")
            visible: step.form.ticked.length > 0
            text: step.form.agreement
            onEdited: step.form.agreement = text
        }
        Note { text: qsTr("These may change the result, and go on the report:") }
        GridLayout {
            columns: 2

            Repeater {
                model: step.form.shortfalls

                Tick {
                    required property string modelData

                    text: modelData
                    ticked: Array.from(step.form.noted).indexOf(modelData) >= 0
                    onClicked: step.form.note(modelData, !ticked)
                }
            }
        }
        Spring {}
    }
}
