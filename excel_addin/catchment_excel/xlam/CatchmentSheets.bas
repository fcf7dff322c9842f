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

' VBA takes a number format in US English, whatever the language of Excel.
Public Sub CatchmentSetNumberFormat(ByVal bookName As String, ByVal sheetName As String, ByVal area As String, ByVal code As String)
    SheetOf(bookName, sheetName).Range(area).NumberFormat = code
End Sub

' A table that the user has made of the results has filter buttons of its own.
Public Sub CatchmentSetFilter(ByVal bookName As String, ByVal sheetName As String, ByVal area As String)
    Dim sheet As Worksheet
    Set sheet = SheetOf(bookName, sheetName)
    If sheet.ListObjects.Count > 0 Then Exit Sub
    sheet.AutoFilterMode = False
    sheet.Range(area).AutoFilter
End Sub

Public Sub CatchmentOfferChoices(ByVal bookName As String, ByVal sheetName As String, ByVal area As String, ByVal choices As String)
    With SheetOf(bookName, sheetName).Range(area).Validation
        .Delete
        .Add Type:=xlValidateList, AlertStyle:=xlValidAlertWarning, Formula1:="=" & choices
    End With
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

' A line for each block that is merged, struck through, visible, or has a number format with words or a percent sign:
' the kind, the block and any format, with tabs between.
Public Function CatchmentFormatting(ByVal bookName As String, ByVal sheetName As String, ByVal lastRow As Long, ByVal lastColumn As Long) As String
    Dim sheet As Worksheet, found As New Collection, lines() As String, item As Variant, c As Long, n As Long
    Set sheet = SheetOf(bookName, sheetName)
    For c = 1 To lastColumn
        NoteBlocks sheet, "merged", c, 1, lastRow, found
        NoteBlocks sheet, "struck", c, 1, lastRow, found
        NoteBlocks sheet, "format", c, 1, lastRow, found
    Next c
    NoteVisibleRows sheet, lastRow, found
    ReDim lines(0 To found.Count)
    For Each item In found
        n = n + 1
        lines(n) = item
    Next item
    CatchmentFormatting = Join(lines, vbLf)
End Function

' Excel answers Null for a block whose cells differ. Only such a block is halved, so a plain column takes one look.
Private Sub NoteBlocks(ByVal sheet As Worksheet, ByVal kind As String, ByVal c As Long, ByVal first As Long, ByVal last As Long, ByVal found As Collection)
    Dim block As Range, answer As Variant, r As Long
    Set block = sheet.Range(sheet.Cells(first, c), sheet.Cells(last, c))
    Select Case kind
        Case "merged": answer = block.MergeCells
        Case "struck": answer = block.Font.Strikethrough
        Case Else: answer = block.NumberFormat
    End Select
    If IsNull(answer) Then
        If first = last Then Exit Sub
        NoteBlocks sheet, kind, c, first, (first + last) \ 2, found
        NoteBlocks sheet, kind, c, (first + last) \ 2 + 1, last, found
    ElseIf kind = "format" Then
        If InStr(answer, "%") + InStr(answer, """") + InStr(answer, "\") > 0 Then
            found.Add kind & vbTab & block.Address(False, False) & vbTab & answer
        End If
    ElseIf kind = "struck" Then
        If answer Then found.Add kind & vbTab & block.Address(False, False)
    ElseIf answer Then
        For r = first To last
            Set block = sheet.Cells(r, c).MergeArea
            If block.Row = r And block.Column = c Then found.Add kind & vbTab & block.Address(False, False)
        Next r
    End If
End Sub

' A protected sheet refuses to list its visible cells; then each row is asked.
Private Sub NoteVisibleRows(ByVal sheet As Worksheet, ByVal lastRow As Long, ByVal found As Collection)
    Dim shown As Range, area As Range, r As Long
    On Error Resume Next
    Set shown = sheet.Range("1:" & lastRow).SpecialCells(xlCellTypeVisible)
    On Error GoTo 0
    If shown Is Nothing Then
        For r = 1 To lastRow
            If Not sheet.Rows(r).Hidden Then found.Add "visible" & vbTab & r & ":" & r
        Next r
    Else
        For Each area In shown.Areas
            found.Add "visible" & vbTab & area.Row & ":" & (area.Row + area.Rows.Count - 1)
        Next area
    End If
End Sub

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

' Where this fails, Python finds no file and sends the cells.
Public Sub CatchmentSaveCopy(ByVal bookName As String, ByVal path As String)
    On Error Resume Next
    Workbooks(bookName).SaveCopyAs path
End Sub

Private Function SheetOf(ByVal bookName As String, ByVal sheetName As String) As Worksheet
    Set SheetOf = Workbooks(bookName).Worksheets(sheetName)
End Function
