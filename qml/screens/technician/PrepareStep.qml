pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: step

    readonly property Preparation form: Lab.testing.preparation

    component Answer: Field {
        onAccepted: Lab.testing.act()
    }

    spacing: Theme.gap

    ConditionsSheet { id: conditions }
    // Once the form has been filled from the study.
    Timer { interval: 0; running: true; onTriggered: step.form.problem === "" ? step.forceActiveFocus() : tall.takeFocus() }
    Card {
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
            Answer { label: qsTr("Weight (kg)"); text: step.form.weight; onEdited: step.form.weight = text }
            Answer { label: qsTr("Or the arm span (cm)"); text: step.form.armSpan; onEdited: step.form.armSpan = text }
        }
        Answer {
            label: qsTr("Inhaled medication, and when it was last taken")
            text: step.form.medication
            onEdited: step.form.medication = text
        }
        Note { text: qsTr("Before a bronchodilator test, withhold a short-acting beta agonist for 4–6 h, ipratropium for 12 h, a long-acting beta agonist for 24–36 h, and a long-acting anticholinergic for 36–48 h (ATS/ERS 2019); theophylline for 12 h, or 24 h if slow-release.") }
        Line {
            Answer { label: qsTr("Smoking"); text: step.form.smoking; onEdited: step.form.smoking = text }
            Answer { label: qsTr("Last cigarette"); text: step.form.lastCigarette; onEdited: step.form.lastCigarette = text }
        }
        Line {
            Tick { text: qsTr("Tested standing"); ticked: step.form.standing; onClicked: step.form.standing = !ticked }
            Tick { text: qsTr("Nose clip"); ticked: step.form.noseClip; onClicked: step.form.noseClip = !ticked }
            Tick { text: qsTr("Legal case"); ticked: step.form.legalCase; onClicked: step.form.legalCase = !ticked }
        }
        Choice {
            label: qsTr("Protocol")
            options: Lab.testing.protocols
            current: Lab.testing.protocol
            onChosen: place => Lab.testing.protocol = place
        }
        Spring {}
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
