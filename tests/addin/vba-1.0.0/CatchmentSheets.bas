Attribute VB_Name = "CatchmentSheets"
' What Python needs from Excel and xlwings does not offer alike on Windows and macOS. VBA is the same on both.
Option Explicit

' Chart sheets count too: they take a name just as well.
Public Function CatchmentHasSheet(ByVal bookName As String, ByVal sheetName As String) As Boolean
    Dim sheet As Object
    For Each sheet In Workbooks(bookName).Sheets
        If LCase$(sheet.Name) = LCase$(sheetName) Then CatchmentHasSheet = True
    Next sheet
End Function

' With no sheet name: whether sheets can be added and shown.
Public Function CatchmentIsProtected(ByVal bookName As String, ByVal sheetName As String) As Boolean
    If sheetName = "" Then
        CatchmentIsProtected = Workbooks(bookName).ProtectStructure
    Else
        CatchmentIsProtected = SheetOf(bookName, sheetName).ProtectContents
    End If
End Function

' A block written over filtered rows comes out scrambled. The filter's buttons stay.
Public Sub CatchmentShowAllRows(ByVal bookName As String, ByVal sheetName As String)
    Dim sheet As Worksheet, table As ListObject, field As Long
    Set sheet = SheetOf(bookName, sheetName)
    For Each table In sheet.ListObjects
        If table.ShowAutoFilter Then
            For field = 1 To table.ListColumns.Count
                table.Range.AutoFilter field
            Next field
        End If
    Next table
    If sheet.FilterMode Then sheet.ShowAllData
End Sub

' xlwings' own way needs leave to control other programs on macOS, and may fail beside a second Excel on Windows.
Public Sub CatchmentShow(ByVal bookName As String, ByVal sheetName As String)
    Workbooks(bookName).Activate
    SheetOf(bookName, sheetName).Activate
End Sub

Public Sub CatchmentFreezeRows(ByVal bookName As String, ByVal sheetName As String, ByVal rowCount As Long)
    CatchmentShow bookName, sheetName
    ActiveWindow.SplitColumn = 0
    ActiveWindow.SplitRow = rowCount
    ActiveWindow.FreezePanes = True
End Sub

Public Function CatchmentCountFilled(ByVal bookName As String, ByVal sheetName As String, ByVal area As String) As Double
    CatchmentCountFilled = Application.WorksheetFunction.CountA(SheetOf(bookName, sheetName).Range(area))
End Function

' "row,column,number" for each error cell of an area that starts at A1, with spaces between. xlwings reads errors
' as empty cells; its option to name them misses newer ones such as #SPILL!, and fails for a block on macOS.
Public Function CatchmentErrorCells(ByVal bookName As String, ByVal sheetName As String, ByVal area As String) As String
    Dim sheet As Worksheet, values As Variant, found() As String
    Dim total As Long, seen As Long, r As Long, c As Long
    Set sheet = SheetOf(bookName, sheetName)
    total = sheet.Evaluate("SUMPRODUCT(--ISERROR(" & area & "))")
    If total = 0 Then Exit Function
    values = sheet.Range(area).Value2
    If Not IsArray(values) Then
        CatchmentErrorCells = "1,1," & CLng(values)
        Exit Function
    End If
    ReDim found(1 To total)
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsError(values(r, c)) Then
                seen = seen + 1
                found(seen) = r & "," & c & "," & CLng(values(r, c))
            End If
        Next c
    Next r
    CatchmentErrorCells = Join(found, " ")
End Function

' Such as "Retailers!2:4,9:9". Rows that a filter hides are not part of what the user chose.
Public Function CatchmentSelectedRows() As String
    Dim chosen As Range, area As Range, spans As String
    If TypeName(Selection) <> "Range" Then Exit Function
    Set chosen = Selection.EntireRow
    On Error Resume Next ' A protected sheet refuses this; then the whole selection counts.
    Set chosen = chosen.SpecialCells(xlCellTypeVisible)
    On Error GoTo 0
    For Each area In chosen.Areas
        spans = spans & "," & area.Row & ":" & (area.Row + area.Rows.Count - 1)
    Next area
    CatchmentSelectedRows = chosen.Worksheet.Name & "!" & Mid$(spans, 2)
End Function

Private Function SheetOf(ByVal bookName As String, ByVal sheetName As String) As Worksheet
    Set SheetOf = Workbooks(bookName).Worksheets(sheetName)
End Function
