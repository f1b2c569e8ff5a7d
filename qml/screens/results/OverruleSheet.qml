import PftLab.Controls
import PftLab.Models

ReasonSheet {
    id: sheet

    required property TrialTable table

    signal overruled(string index, int status)

    title: qsTr("Overrule the verdict")
    explanation: table.verdict + ". " + qsTr("The program's own verdict is kept beside yours.")
    action: qsTr("Overrule")
    ready: reason.trim() !== "" && status.current >= 0
    stock: [qsTr("A leak"), qsTr("A cough"), qsTr("A poor start"), qsTr("Not a full breath in"), qsTr("The patient's best effort")]
    onAboutToShow: {
        index.current = 0
        status.current = -1
    }
    onAccepted: overruled(index.current === 0 ? "" : table.judged[index.current - 1], status.current)

    Line {
        Choice {
            id: index
            label: qsTr("For")
            options: Array.of(qsTr("The whole trial")).concat(Array.from(sheet.table.judged))
            onChosen: place => current = place
        }
        Choice {
            id: status
            label: qsTr("It is")
            options: [qsTr("Acceptable"), qsTr("Usable"), qsTr("Not usable")]
            onChosen: place => current = place
        }
    }
}
