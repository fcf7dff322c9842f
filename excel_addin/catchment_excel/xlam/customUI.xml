<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="catchmentTab" label="Catchment">
        <group id="catchmentGroupStart" label="Start">
          <button id="catchmentNewWorkbook" label="New workbook" size="large" imageMso="FileNew"
                  onAction="CatchmentRibbon.OnNewWorkbook"
                  supertip="Open an empty Catchment workbook."/>
          <button id="catchmentExample" label="Example" size="normal" imageMso="FileOpen"
                  onAction="CatchmentRibbon.OnExample"
                  supertip="Open a filled workbook of a generated town, to try things on."/>
          <menu id="catchmentData" label="Prepare data" size="normal" imageMso="ImportTextFile">
            <button id="catchmentScanWorkbook" label="New workbook for scans"
                    onAction="CatchmentRibbon.OnScanWorkbook"
                    supertip="Open an empty workbook for parcel scans and weekly totals."/>
            <button id="catchmentForecast" label="Demand from scans"
                    onAction="CatchmentRibbon.OnForecast"
                    supertip="Choose saved scans and weekly totals, and get a new workbook with the busiest day's demand."/>
            <button id="catchmentWalking" label="Walking distances"
                    onAction="CatchmentRibbon.OnWalking"
                    supertip="Choose a road network (GraphML), and get a copy of this workbook with distances on foot."/>
            <button id="catchmentDriving" label="Driving distances"
                    onAction="CatchmentRibbon.OnDriving"
                    supertip="Choose a road network (GraphML), and get a copy of this workbook with distances by car."/>
          </menu>
        </group>
        <group id="catchmentGroupPlan" label="Plan">
          <button id="catchmentCheckInput" label="Check input" size="large" imageMso="Spelling"
                  onAction="CatchmentRibbon.OnCheckInput"
                  supertip="List every problem in the input, with a link to its cell."/>
          <button id="catchmentSolve" label="Solve" size="large" imageMso="MacroPlay"
                  onAction="CatchmentRibbon.OnSolve"
                  supertip="Give each postcode a shop, and fill the result sheets of this workbook."/>
          <button id="catchmentStop" label="Stop" size="large" imageMso="CancelRequest"
                  onAction="CatchmentRibbon.OnStop"
                  supertip="End the run and keep the best plan so far. Press it twice to give the run up."/>
          <button id="catchmentResultsToFile" label="Results to a new file" size="normal" imageMso="FileSaveAs"
                  onAction="CatchmentRibbon.OnResultsToFile"
                  supertip="Solve, and open the results as a separate workbook."/>
          <button id="catchmentScore" label="Score current plan" size="normal" imageMso="CalculateNow"
                  onAction="CatchmentRibbon.OnScore"
                  supertip="See how the plan in the Current retailer column does, without changing it."/>
          <button id="catchmentAdopt" label="Adopt plan" size="normal" imageMso="AcceptInvitation"
                  onAction="CatchmentRibbon.OnAdopt"
                  supertip="Copy the plan on the Assignments sheet into the Current retailer column."/>
        </group>
        <group id="catchmentGroupStudy" label="Study">
          <button id="catchmentAdvice" label="Advice" size="normal" imageMso="ResearchPane"
                  onAction="CatchmentRibbon.OnAdvice"
                  supertip="Solve, and work out where more shelf space or a new shop saves most."/>
          <button id="catchmentCompare" label="Compare scenarios" size="normal" imageMso="WindowSideBySide"
                  onAction="CatchmentRibbon.OnCompare"
                  supertip="Solve each variation on the Scenarios sheet, and show them side by side."/>
          <button id="catchmentBounds" label="Bounds" size="normal" imageMso="AutoSum"
                  onAction="CatchmentRibbon.OnBounds"
                  supertip="Work out how good any plan could be, at each postcode level."/>
        </group>
        <group id="catchmentGroupSurvey" label="Capacity survey">
          <button id="catchmentSurveyForm" label="Survey form" size="normal" imageMso="TableInsert"
                  onAction="CatchmentRibbon.OnSurveyForm"
                  supertip="Select shops on the Retailers sheet, and get a form to measure their shelves on."/>
          <button id="catchmentMergeSurveys" label="Merge surveys" size="normal" imageMso="Consolidate"
                  onAction="CatchmentRibbon.OnMergeSurveys"
                  supertip="Choose returned forms, and get a new copy of this workbook with their shelves in it."/>
        </group>
        <group id="catchmentGroupAbout" label="Help">
          <button id="catchmentHelp" label="Help" size="large" imageMso="Help"
                  onAction="CatchmentRibbon.OnHelp"
                  supertip="The steps in short, and which service this add-in uses."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
