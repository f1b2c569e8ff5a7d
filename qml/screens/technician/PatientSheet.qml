import QtQuick
import PftLab.Controls
import PftLab.Models

Sheet {
    id: sheet

    property string knownId
    readonly property list<string> sexes: ["", "female", "male"]
    readonly property string birthProblem: Lab.worklist.birthProblem(bornField.text)

    signal saved(string recordId, string name, string born, string sex, string group)

    function edit(recordId: string, name: string, born: string, sex: string, group: string): void {
        knownId = recordId
        idField.text = recordId
        nameField.text = name
        bornField.text = born
        sexChoice.current = Math.max(0, Array.from(sexes).indexOf(sex))
        groupChoice.current = Math.max(0, Array.from(Lab.worklist.groups).indexOf(group))
        lungs.current = Lab.entrance.simulated ? Lab.training.lungsOf(recordId) : 0
        open()
        nameField.takeFocus()
    }

    title: knownId === "" ? qsTr("New patient") : qsTr("Correct the patient's details")
    action: qsTr("Save")
    ready: nameField.text.trim() !== "" && idField.text.trim() !== "" && birthProblem === ""
    onAccepted: Lab.worklist.savePatient(knownId, idField.text, nameField.text, bornField.text,
                                         sexes[sexChoice.current], Lab.worklist.groups[groupChoice.current])

    Field { id: nameField; label: qsTr("Name"); hint: qsTr("Family name, given names") }
    Line {
        Field { id: idField; label: qsTr("Record number") }
        Field { id: bornField; label: qsTr("Date of birth"); hint: qsTr("Year-month-day"); onAccepted: sheet.accept() }
    }
    Banner { text: bornField.text.length >= 8 ? sheet.birthProblem : "" }
    Line {
        Choice {
            id: sexChoice
            label: qsTr("Sex at birth")
            options: [qsTr("Not stated"), qsTr("Female"), qsTr("Male")]
            onChosen: place => current = place
        }
        Choice {
            id: groupChoice
            label: qsTr("Group, for equations that ask")
            options: Lab.worklist.groupLabels
            onChosen: place => current = place
        }
    }
    Choice {
        id: lungs

        visible: Lab.entrance.simulated
        label: qsTr("Virtual lungs, fitted to the age and the size")
        options: Lab.training.lungs
        onChosen: place => current = place
    }
    Connections {
        target: Lab.worklist
        function onPatientSaved(recordId: string): void {
            Lab.training.giveLungs(recordId, lungs.current)
            sheet.close()
            sheet.saved(recordId, nameField.text, bornField.text, sheet.sexes[sexChoice.current],
                        Lab.worklist.groups[groupChoice.current])
        }
    }
}
