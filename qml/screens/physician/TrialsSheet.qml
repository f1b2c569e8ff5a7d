import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// Every trial of a test side by side, over all the curves of the chosen one.
Sheet {
    id: sheet

    readonly property TrialReview review: Lab.reading.review

    title: qsTr("Every trial")
    ems: 92

    RowLayout {
        spacing: Theme.gap
        Layout.preferredHeight: 39 * Theme.em

        ColumnLayout {
            spacing: Theme.gap

            Plots { figures: sheet.review.figures; visible: figures.count > 1; columns: 4; Layout.preferredHeight: figures.count > 4 ? 5 : 3 }
            Plots { figures: sheet.review.curves; Layout.preferredHeight: 4 }
        }
        ColumnLayout {
            spacing: Theme.gap
            Layout.fillWidth: false
            Layout.preferredWidth: 34 * Theme.em

            Choice {
                label: qsTr("Test")
                options: sheet.review.sections
                current: sheet.review.section
                onChosen: place => sheet.review.section = place
            }
            TrialList { table: sheet.review.table }
            Note { text: sheet.review.table.advice }
            PushButton {
                text: qsTr("Overrule…")
                visible: sheet.review.table.judged.length > 0 && Lab.reading.signature === "" && !Lab.reading.trying
                onClicked: overrule.open()
            }
        }
    }
    OverruleSheet {
        id: overrule
        table: sheet.review.table
        onOverruled: (index, status) => Lab.reading.overrule(index, status, reason)
    }
}
