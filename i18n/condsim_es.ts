<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="es">
 <context>
  <name>condsim</name>
  <message>
   <source>Accuracy report</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Says how wrong a simulation will be before it runs, and which settings to use. Give it the parameters that you would give the simulation.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The mean and covariance of the realizations follow exactly from the kriging weights (Emery and Peláez, 2011). η is their relative error; below 0.05 is good. It judges the algorithm, not the variogram: use cross-validation for that.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Point for the covariance maps</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Method</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The simulation to assess. For cosimulation, a correlation without a raster stands for a secondary with the same variogram.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>P-field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cosimulation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Tolerance for η</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The largest relative error of the covariance that you accept.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Recommend settings</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Try other neighbourhoods, paths and nugget handling, and give the cheapest within the tolerance.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The covariance error is mapped around the cell at this point. By default the middle of the grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simulated over model variance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>1 where the variance is right.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Covariance error</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The simulated less the model covariance with the chosen cell.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Error of the mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The expected value of the transformed variable, less kriging.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Relative screen-effect loss</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>What each cell loses by being drawn from its neighbours alone, from 0 to 1.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The verdict and the recommendation, with the evidence for a reviewer.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Standard error of η</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Error of the cross covariance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Error of the mean, in standard deviations</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mean relative screen-effect loss</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Within the tolerance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Recommended neighbours</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Recommended path</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Recommended separate nugget</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Analysis and validation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>geostatistics,simulation,kriging,uncertainty,interpolation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The computer ran out of memory. Use a larger CELL_SIZE or fewer THREADS, or close other programs.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no effect with {other}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>There is no parameter {name}. Did you mean {closest}?</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>condsim needs {name}, which QGIS's Python cannot load ({reason}). Install python3-{package} with your system's package manager, or with the OSGeo4W installer on Windows.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simulates a variable with the help of rasters that are known everywhere, such as elevation or geophysics, or together with other measured fields.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The defaults keep the variance and the correlation, which the usual collocated method inflates. For full cokriging the variogram has a matrix of sills in each term, such as '[0.1, 0; 0, 0.2] nugget + [0.9, 0.6; 0.6, 0.8] spherical(10)', for the field, the extra fields and the rasters in that order.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Folder for the extra fields</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The realizations and statistics of each extra field, in files named after it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Correlation used</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cross-validation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Predicts samples as if they were unknown, to show how large the errors are and whether the stated uncertainty is honest: a 90% interval should hold 90% of the values.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Run it with and without secondary data to see whether they help. Use spatial blocks where samples are clustered or lie along lines, since close neighbours make the other schemes look too good.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Errors at the samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Leave one out</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>K-fold</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Spatial blocks</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Test layer</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Scheme</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>How samples are held out. All but leave-one-out fit the model anew without them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Test samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Independent samples to predict, in place of holding some out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Test value field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>By default the field named as the value field.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Number of folds</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>For k-fold and spatial blocks.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Block size</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The side of the blocks that are held out whole. By default a sixth of the samples' extent.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each sample's value, predicted mean, standard deviation, 90% interval, error and CRPS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The scores, and how often each interval holds the truth.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Root mean square error (RMSE)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Continuous ranked probability score (CRPS)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mean error</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Values within the 90% interval</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: errors</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram of {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>fitted to the samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Fit</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>This plot is of the field itself. With these parameters the run models residuals or rock types, so it is best left to fit its own.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Fitting…</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Choose the samples and the value field first.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>sill</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>major range</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>minor range</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>vertical range</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>azimuth</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>dip</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>plunge</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>nugget</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Edit…</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Fast Gaussian simulation (GSGS)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Draws many equally likely maps that honour the samples, their histogram and their variogram. Start here: choose the samples and a field, and run.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The mean of the maps is the best estimate, and their spread is its uncertainty. Give a threshold to map the probability of exceeding it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>This is generalized sequential Gaussian simulation (Dimitrakopoulos and Luo, 2004), which draws groups of cells at a time. It is faster and more accurate than SGS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{first} and {second} go together. Give both, or neither.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is missing. Give a point layer.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no features. Check its filter and selection, or how the file was read.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} features have several points, and each point takes the feature's value.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} holds lines or polygons. Give a point layer, such as their centroids.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no geometry, and no fields named x and y. Add it to QGIS as a delimited text layer with point coordinates.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no polygons. Give a polygon layer, and check its filter and selection.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>DOMAIN_FIELD is empty for every polygon. Choose another field.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: realizations</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: standard deviation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: quantiles</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: probability above {threshold:g}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name}: probability field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} cannot be projected from {source} to {target}. Check that layer's CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No feature of INPUT has a location. Check how its coordinates were read, such as their decimal mark.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is labelled {crs}, but its coordinates are not degrees. Assign the layer its true CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>CRS is not known to QGIS. Give a code such as EPSG:28992.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Longitude and latitude are projected to {crs}. Cell sizes and ranges are in metres.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Web Mercator stretches distances and areas away from the equator. Set CRS to a local projection.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no CRS, and is taken to be in {crs}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The coordinates of INPUT look like degrees, but its CRS is not geographic. If they are, assign the layer EPSG:4326.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The points of {name} have no heights. Give Z_FIELD, or work in 2D.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A 3D grid without samples needs Z_MIN and Z_MAX. Give both.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or a MASK.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>TEMPLATE is in another CRS, so the grid covers it with cells of {size:g}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is UTF-16 text, which was not read as such. Save it as 'CSV UTF-8'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The columns of {name} were not recognized: its first line reads '{line}'. Put the column names on the first line, separated by commas or semicolons.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no effect without {other}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is {value}. Give a whole number of {least} or more.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} cannot be '{value}'. Choose one of: {choices}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is '{text}'. Give numbers separated by commas, such as '10,50,90'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} cannot be opened as a vector layer. Check its path.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is not a raster file; a web service has no values to read. Save the layer as a GeoTIFF, and use that.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>INPUT is in longitude and latitude, where cells have no single area. Warp it to a projected CRS first.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Kriging</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Gives each cell's mean, standard deviation, quantiles and probability of exceeding a threshold, in the data's units and without random noise.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>These hold for one cell at a time. For the total or the mean of an area, simulate.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Contamination risk by zone</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Fits a variogram to the samples, simulates over the zones, and gives each zone's chance of exceeding the threshold.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simulation checked for accuracy</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Finds the cheapest settings whose error is within the tolerance, and simulates with them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Value field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Zones</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Threshold</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cell size</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Number of realizations</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Random seed</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Realizations</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Standard deviation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Probability of exceeding the threshold</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Risk by zone</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Report</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Models</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A stack from a simulation, or any raster with a realization in each band.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Group size, ν</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The most nodes drawn together: 1 is SGS, and all nodes is LU simulation. By default chosen for speed.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Self-healing</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Narrow the draws whenever the variance inflates, under a varying mean or strictly collocated cokriging. It is slower, and smooths the result.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Local mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A mean that varies over the area, in the data's units. The variogram is that of the residuals.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Trend rasters</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The local mean is regressed on these. The variogram is that of the residuals.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Local variance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A variance that varies over the area. With samples only its pattern counts; without, it multiplies the sill.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Proportional effect</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Let the local variance follow the local mean, as it does in the samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Local azimuth</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The direction of greatest continuity, in degrees clockwise from the grid's north.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Local anisotropy ratio</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The minor range over the major, from above 0 to 1.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock type raster</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Whole numbers for rock types or other classes. Each gets its own distribution and variogram.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock type polygons</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock types as polygons, in place of a raster.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock type field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The type of each polygon, as a number or a name.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variograms of the rock types</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Text such as '1: 1 spherical(300); 2: 1 exponential(80)'. Other types take the general variogram, or a fitted one.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Boundary matrix</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rows of zeros and ones such as '1,0; 1,1', with the types in rising order. Row i, column j is 1 if type i informs type j. A 0 on the diagonal leaves a type out. By default all boundaries are hard.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Correct the covariance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Give the probability field the conditional correlation. Without it, realizations are too smooth near the samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mean of each cell's distribution</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>In the data's units. By default the distributions come from kriging.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Standard deviation of each cell's distribution</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>In the data's units. The distribution is normal, or lognormal if the transform is the logarithm.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Quantiles of each cell's distribution</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A band for each quantile, such as a quantile forest gives.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Probabilities of those quantiles</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>One for each band, as percentages or fractions, such as '5,25,50,75,95'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Secondary rasters</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Related variables that are known everywhere, in any CRS, resolution and extent.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Extra fields</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Other measured variables, which may be missing at some samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Automatic</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Multi-collocated</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Full</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Strictly collocated</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Stepwise transform</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cokriging</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Automatic is multi-collocated for rasters, and full with extra fields. The stepwise transform keeps non-linear relations.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Correlation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Between the transformed variable and the secondary. By default estimated from the samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Local correlation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A correlation that varies over the area, from -1 to 1.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Points with measured values. A simulation without them is unconditional, and needs a variogram and a grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The measured value. Numbers held as text are read too.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram (fitted if empty)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Text such as '0.1 nugget + 0.9 spherical(500, 250, azimuth=30)'. Sills are those of the transformed variable, and ranges are practical ranges in the grid's units.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Extent</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cells are laid from its top-left corner and cover it. By default the mask's, or else the samples' with a margin.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>In the units of the grid's CRS. By default a round number that gives about 250 cells on the long side.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Template raster</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A raster whose grid and CRS are used, and whose NoData cells are left out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mask</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A cell is kept if its centre is inside. Samples outside still condition.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>How many equally likely maps to draw.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The same inputs and seed give the same values. By default one is drawn, and returned.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The value whose exceedance matters, in the data's units.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Percentages for the quantiles</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Numbers from 0 to 100, separated by commas.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>CRS of the grid</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>By default the template's, or else the points'. Longitude and latitude are replaced by a metric projection.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Measurement error field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The standard deviation of each measurement, in the data's units. Such a sample is not honoured exactly.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Code for missing values</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A number such as -9999 that stands for a missing value.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Values such as '&lt;0.5'</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>What a value below a detection limit counts as.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Half the limit</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The limit</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Zero</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Left out</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Reference distribution</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Transform</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>How values are made Gaussian. Normal scores reproduce any histogram.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Normal scores</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>None</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Logarithm</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Decluster</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Give clustered samples less weight in the histogram and the mean.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Weight field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Your own declustering weights, in place of the automatic ones.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A table of values whose distribution the realizations should follow, in place of the samples'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Reference field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The values in the reference table.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Minimum</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The lowest value that the back-transform gives. By default a little below the data, and not below 0 if no sample is.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Maximum</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The highest value that the back-transform gives. By default a little above the data.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Kriging type</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simple</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Ordinary</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mean for simple kriging</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The mean of the transformed variable. By default the declustered mean.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Snap samples to cell centres</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>In each cell, the sample nearest its centre moves there, so the cell holds its value. Other samples stay put and still condition.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Threads</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>By default all cores. The values do not depend on it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Midpoint</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Multiple grids</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Random</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Row-wise</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Spiral from the centre</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Outward from the samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Path</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The order in which nodes are drawn. Midpoint is the fastest and the most accurate.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Neighbours</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Earlier nodes in each kriging system. By default enough to reproduce the covariance within a few percent.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Search radius</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The major radius of a search ellipsoid shaped as the variogram. By default unlimited.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Search by sectors</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Share the neighbours among quadrants, or octants in 3D. It helps with drill holes.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Conditioning</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Two-step uses all samples at once, and is chosen up to 5,000. Direct uses the nearest, and takes any number.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Two-step</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Direct</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Add the nugget separately</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Add the nugget as noise afterwards, which reproduces the variogram better.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Dask scheduler address</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Draw the realizations on this Dask cluster, such as tcp://127.0.0.1:8786. Use only a cluster that you trust.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Height field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The height of each sample in 3D. By default the Z of its geometry.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Level thickness (turns 3D on)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The height of a cell. Each realization then has a band for each level, from the top down.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Bottom of the grid</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>By default the lowest sample.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Top of the grid</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>By default the highest sample.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Work in 3D</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Use the heights of the samples. A height field turns this on too.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The expected value of each cell.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>How uncertain each cell is.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Quantiles</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A band for each of the percentages.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>From 0 to 1. It needs a threshold.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Seed used</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram used</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Samples used</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Error of the covariance, η</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Probability-field simulation (p-field)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Draws maps from a distribution that is given for each cell, by reading all of them at a field of correlated probabilities. The distributions come from kriging, or from your own rasters, such as those of a machine-learning model.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The field's correlation is corrected for the samples (Neufeld, Ortiz and Deutsch), so the maps are not too smooth near them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Probability field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The probabilities, from 0 to 1, with a band for each realization.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>condsim: geostatistical conditional simulation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Meuse samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Meuse study area</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Meuse soil type</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Meuse distance to the river</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Sequential Gaussian simulation (SGS)</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Draws many equally likely maps by the classic method: each cell in turn, from the kriging of the samples and of the cells drawn before it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Use it where a report or a standard asks for SGS. Otherwise GSGS gives the same kind of maps, faster and more accurately.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simulation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A Float32 GeoTIFF with a band for each realization, and the seed, variogram and settings in its metadata.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>What was chosen and why, with maps and checks of the histogram and the variogram.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} could not be written ({reason}). Choose another file or format.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The layer could not be styled: {reason}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Summarize realizations</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Gives the mean, standard deviation, quantiles and exceedance of a stack of realizations, so that a new threshold needs no new simulation.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>With a block size, each realization is first averaged to blocks, such as mining blocks or remediation units. Blocks vary less than cells.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>In map units; a whole number of cells. By default cells are not averaged.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Block height</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>For a 3D stack; a whole number of levels. By default one level.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Realizations of the blocks</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The stack after averaging to blocks.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Realizations used</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Shows how the difference between samples grows with distance and direction, and fits the model that the simulations would. Its text can be edited, and given to any of them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>With extra fields it also gives the cross variograms, and a coregionalization. Give a variogram to compare it with the samples instead of fitting one.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Experimental variograms</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Azimuth</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The first direction to plot, in degrees clockwise from north. By default the model's major axis.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Number of lags</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Distance classes in each plot. They do not affect the fit.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Longest lag</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The longest distance to plot. By default 40% of the samples' extent.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram map</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The semivariance by east and north offset. Its coordinates are offsets, so it has no CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Distance, semivariance and number of pairs, for each variable pair and direction.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The experimental variograms and the map, with the model.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>variogram map of {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Measures each polygon in every realization, and gives the distribution of its mean, its total and its area above a threshold, with the chance that its mean exceeds the threshold.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The total is the sum of each value times its cell's area, or in 3D its volume, and the density. The report adds a grade-tonnage plot with its uncertainty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Parcels, blocks or other areas. A zone holds the cells whose centres lie in it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Zone name field</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Names the zones in the report. By default they are numbered.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Density</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Mass per unit of area, or in 3D of volume. It multiplies totals and tonnages.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The zones with the mean, standard deviation, P10, P50 and P90 of each measure, the chance of exceeding, and the share with data.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A table of the zones, and the grade-tonnage plot.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is {value}. Give a number above zero.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>PROBE lies outside the grid. Pick a point on it, or leave PROBE out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η is exact: every row of the covariance was computed.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η is estimated from {count} exact rows of the covariance. The variance ratio is exact at those cells, and each other cell shows the nearest of them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A Gaussian or very smooth structure has little screen effect, so its loss is high and it needs many neighbours.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>None of the settings tried brings η within {tolerance:g}; the best gives {eta:.3f}. Raise TOLERANCE, or use another method.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>With so many samples, each row of the model's covariance is conditioned on the nearest {count}, so η may be slightly low.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Only the mean, standard deviation, quantiles and exceedance can be written here. Leave the other outputs out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each cell is kriged from its nearest {count} samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>a 2D stack</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>INPUT holds {count} realizations.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is {size:g}, less than a cell of {step:g}. Give it in map units, not in cells.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} was rounded to {size:g}, a whole number of cells.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>This SCHEME needs samples to test on. Give TEST_INPUT.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>TEST_INPUT does not go with this SCHEME. Leave one of them out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cross-validation needs at least 3 samples. Check INPUT and FIELD.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The 90% interval holds only {share:.0%} of the values, so the uncertainty is understated. Check the variogram, or model a trend or rock types.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>All samples lie in one block. Give a smaller BLOCK_SIZE.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The samples fall in {count} blocks of {size:.4g}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} folds, drawn with the seed {seed}. The model is fitted anew without each.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>azimuth {angle:g}°</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>vertical</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>all directions</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No zone holds a cell with data. Check that ZONES overlaps INPUT, and the CRS of both.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} zones hold no cell with data, and get no figures.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} zones are too small to hold a cell's centre, and take the cell that they lie in.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The field '{name}' does not hold numbers. Choose another.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': {count} values are the code {code:g} for missing.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': {count} values are {code:g}, which looks like a code for missing. If it is, set NODATA_VALUE.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{text}' in the field '{name}' is ambiguous: the mark could be for decimals or for thousands. Write the field's numbers with a decimal point and no other mark.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The field '{name}' holds text such as '{text}', not numbers. Choose another.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': read {count} numbers from text, with decimal commas.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': read {count} numbers from text.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>count as half the limit</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>count as the limit</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>count as zero</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>are left out</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': {count} values below a detection limit {rule}. BELOW_LIMIT changes this.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': {count} values above a limit count as that limit.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}': {count} values such as '{text}' are not numbers, and count as missing.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cancelled. No output was changed.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The grid has no cells. Give an EXTENT with a width and a height.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The mask must have one value for each row and column of the grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No cell is left to simulate. Check that MASK, TEMPLATE and EXTENT overlap, and their CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>All samples lie at one place, which sets no grid. Give an EXTENT or a TEMPLATE.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Z_MAX lies below Z_MIN. Swap them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>This run needs about {needed} of memory, and this computer has {present}. {cure}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The variogram is isotropic, so the minor range was set to a third of the major. Give RATIO_RASTER, or two ranges in VARIOGRAM.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>RATIO_RASTER must be above zero. Give the minor range over the major.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>RATIO_RASTER is nowhere below 1, so it was read as the major range over the minor.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Regularized the variogram with a nugget of {nugget:g}: so smooth a structure is unstable without one.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The correlation with the secondary is {value:.3f}, estimated from the samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The samples favour some values of the secondary, so the relation is extended to the rest by regression.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Without samples the correlation cannot be estimated. Give CORRELATION.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>CORRELATION_RASTER must lie between -1 and 1. Rescale it, or declare its NoData value.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η is that of the main variable's own field, given the variables drawn before it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The variogram is that of the standardized residual, fitted as the reverse Markov model needs.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The residual takes the given variogram, as in the intrinsic model.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Stepwise transform in {count} classes of the variables before it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{name}' was sampled where the other variables are untypical, so its mean score is set to {mean:.3g} by regression.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>a coregionalization</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Coregionalization of {names}: {model}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>VARIOGRAM must have {count} rows in each matrix, for {names} in that order, and a sill above zero for each.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The total sill of '{name}' in VARIOGRAM does not suit a standardized variable. It was scaled to 1.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>There are too many samples for full cokriging, so the variables are drawn one after another.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cokriging: {kind}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cosimulation needs a second variable. Give SECONDARY rasters or EXTRA_FIELDS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Strictly collocated cokriging needs a SECONDARY raster. Give one, or choose another COKRIGING.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} cells have no secondary value, and are simulated without it, with the variogram {model}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The model has {count} variables. Give samples and a mean for each, or none.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Use fewer targets, or simulate on a grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>BOUNDARIES must be {count} rows of {count} zeros and ones, for the types {labels} in that order, such as '{example}'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>DOMAIN_VARIOGRAMS names the type '{label}', but the types are {labels}. Write 'type: model; type: model'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The rock types must be whole numbers, at most {most} different ones; there are {count}. Reclassify DOMAIN_RASTER, or choose another DOMAIN_FIELD.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock types, in the order of BOUNDARIES: {labels}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} samples lie in no rock type, and are left out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock type {label} is not simulated.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η is that of {name}, which has the most cells.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rock type {label}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} in rock type {label}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} samples are too few, or too alike, to model. The distribution and any fitted variogram are those of all samples together.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Groups of up to {size} nodes are drawn from {count} earlier nodes, on the {path} path.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each node is drawn from {count} earlier nodes, on the {path} path.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The nugget is added afterwards as noise, which reproduces the variogram better.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Direct conditioning: each system also holds up to the nearest {count} of the {samples} samples.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Two-step conditioning on all {samples} samples at once, so the expected value is exactly kriging.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Full cokriging takes at most {most:,} values, and there are {count:,}. Set COKRIGING to multi-collocated.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Full cokriging is always two-step with a separate nugget, so CONDITIONING and SEPARATE_NUGGET have no effect.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} draws node by node with direct conditioning, so GROUP_SIZE and CONDITIONING have no effect.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no value at {cells} cells and {samples} samples, which take {value:.4g}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} samples moved to the centres of their cells.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>FIELD and EXTRA_FIELDS name a variable twice. Give each once, under its own name.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no value at {cells} cells and {samples} samples, which do without it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The secondary raster '{name}' is constant over the grid. Choose another.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Only {count} samples of '{name}' have the other variables too, which is too few to relate them. Check the overlap, or give CORRELATION or a VARIOGRAM with matrices.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>VARIANCE_RASTER must not be negative, or zero everywhere. Give variances, in any unit.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>MEAN_RASTER has values of zero or less, which have no logarithm. Give it in the data's units.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>TREND is regressed on the samples, and there are too few. Add samples, or give MEAN_RASTER.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The local mean is regressed on {names}, and explains {share:.0%} of the variance.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The local mean barely follows the samples. Check its rasters, their units and their CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>PROPORTIONAL_EFFECT needs at least {least} samples. Turn it off, or give VARIANCE_RASTER.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Proportional effect: the local variance goes from {low:.2f} times the average where values are low to {high:.2f} times where they are high.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>CORRELATION is {value}. Give a number between -1 and 1.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} takes a list of rasters. Put the one raster in a list.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Self-healing is not linear, so its effect cannot be computed. The figures are for the same run without it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Varying anisotropy has no single model to compare with. The figures are for the same run with the variogram's own anisotropy.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The classic p-field is too smooth near the samples, so its variogram is too low. Turn CORRECTED on.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η is that of the probability field, applied to the distributions that kriging gives.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Give either LOCAL_QUANTILES, or LOCAL_MEAN and LOCAL_STD, not both.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} holds negative numbers. Use zero or more.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each cell's distribution is normal, with the mean and standard deviation of the rasters.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>LOCAL_MEAN must be above zero for lognormal distributions. Set TRANSFORM to none.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each cell's distribution is lognormal, with the mean and standard deviation of the rasters.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>LOCAL_QUANTILES has {count} quantiles. Give as many LOCAL_PROBABILITIES, at least two and rising, such as '10,50,90'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no value anywhere on the grid. Check its extent and its CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The quantiles of {count} cells cross each other, and were sorted.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} cells have no local distribution, and are left empty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Grid: {shape} cells of {size:g}, {count:,} of them simulated.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>ordinary kriging</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Ordinary kriging: the mean is estimated, and its uncertainty is in the realizations.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simple kriging: far from the samples, values return to the mean.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The residuals have a variance of {variance:.2f}, less than the sill of VARIOGRAM, so the histogram will be too wide. Leave VARIOGRAM out, or turn SELF_HEALING on.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Self-healing holds the variance down, at the cost of smoother realizations: see the variogram in the report.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Strictly collocated cokriging tends to inflate the variance and the correlation. Prefer multi-collocated, or turn SELF_HEALING on.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Use a larger CELL_SIZE, a smaller GROUP_SIZE or fewer NEIGHBOURS, or leave PATH and CONDITIONING alone.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The path outward from the samples needs samples. Give INPUT, or choose another PATH.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A kriging system is singular. Add a small nugget to VARIOGRAM.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Rasters need GDAL's Python bindings, which come with QGIS, or rasterio. Neither was found.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} cannot be read from '{path}' ({reason}). Check the file, or save it as a GeoTIFF.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} must have one value for each row and column of the grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has {count} bands; the first is used.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>INPUT is a rotated raster. Warp it to a north-up grid first.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>INPUT was written by a later version of condsim. Update the plugin.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>INPUT has {bands} bands, which is no whole number of realizations of {levels} levels. Use the whole stack.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>'{path}' could not be written ({reason}). Free some disk space, close programs that use the file, or choose another folder.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>the disk is full</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Accuracy of the simulation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>These settings are good enough: the covariance of the realizations is off by {eta:.1%}, within the tolerance of {tolerance:.1%}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>These settings are not good enough: the covariance of the realizations is off by {eta:.1%}, which is not safely within the tolerance of {tolerance:.1%}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η is the size of the difference between the covariance matrix of the realizations and that of the model, relative to the model's (Emery and Peláez, 2011). It follows from the kriging weights, so it carries no noise from random draws.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The cheapest settings within the tolerance are {parameters}. They give η = {eta:.3f}, and {count} realizations take about {seconds:.2g} s and {memory}, files aside.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No settings suffice. The most accurate are {parameters}. They give η = {eta:.3f}, and {count} realizations take about {seconds:.2g} s and {memory}, files aside.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>midpoint</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>multiple grids</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>random</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>row-wise</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>midpoint, nugget not separate</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>tolerance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>this job</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>neighbours</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Neighbours and paths</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>η of the underlying field by neighbourhood and path. For a large job the lines are those of a small window with the same variogram; the recommendation is checked on the job itself.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>model</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>simulated pairs</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>east-west</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>simulated less model</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>distance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The simulated variogram</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each pair of cells has its own simulated semivariance. The bars hold 50% and 95% of the pairs at each distance. With samples, each pair's departure from the conditional model is drawn about the variogram.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>model covariance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>simulated covariance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>simulated over model variance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>error of the mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>relative screen-effect loss</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Maps</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Above: the covariance between the cell at {x:.10g}, {y:.10g} and the cells around it. Below: the whole grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The screen effect</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A node is drawn from its neighbours rather than from all that is known. The loss is half the mean squared difference that this makes; the relative loss divides it by the node's variance (Dimitrakopoulos and Luo, 2004).</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>On this large grid, the loss is computed for each common pattern of neighbours, against the nearest several hundred earlier nodes.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>more than {count}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Relative loss: mean, and largest</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Absolute loss: mean, and largest</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Upper bound of the relative loss, with one neighbour a cell away</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Smallest neighbourhood for a loss of 5%</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Smallest neighbourhood for a loss of 1%</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Group size of this job</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Group size by the paper's cost model, 80% of the neighbourhood</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Group size that is fastest here</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Dropping the least informative sample</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>At the same cell: how much the kriging variance rises without the sample of least weight, and Gandin's bounds on that rise (Zanon, 2004).</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>nearest samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>kriging variance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>lower bound</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>rise</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>upper bound</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>What was chosen, and why</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The report has no plots, because Matplotlib is not installed.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>semivariance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>north-south</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>realizations</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>samples</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The variogram of the Gaussian field, before any local mean is added and values are transformed back. Where samples are dense, realizations follow them rather than the model.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>realizations, on average</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>samples, declustered</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>samples, as they are</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>share</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>cumulative probability</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The histogram of the realizations against that of the data.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>standard deviation</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>realization {number}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{first} and {second}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The two variables against each other, and the cross variogram of their normal scores.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>correlation of normal scores</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Simulation of {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Seed</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{eta:.3f} ± {error:.3f}; below 0.05 is good</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Checks of {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>These use the first {count} realizations.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>probability above {threshold:g}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each realization is one possible map. Their spread is the uncertainty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>sample</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>its cell in realization 1</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{held} of the {count} samples on the grid are held exactly by their cells in every realization. A sample is not if it shares its cell with a nearer one, has a measurement error, or SNAP is off.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Cross-validation of {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Samples predicted</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Standard deviation of the samples, for comparison</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>RMSE judges the mean alone. CRPS judges the whole distribution, in the data's units; lower is better for both.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>within chance</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>probability of the interval</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>share of values that it holds</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>predicted mean</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>observed</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>predicted less observed</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Honest intervals follow the diagonal. Below it they are too narrow, and above it too wide. Many equal values lift the curve, since an interval that ends on such a value holds it.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>east</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>north</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Points are the samples' semivariances after the transform, larger where more pairs count, and lines are the model. In the map, values are most alike along the direction where the dark centre is longest.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Risk by zone: {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>area</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>volume</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Each figure is the median of {count} realizations, followed by the range from P10 to P90.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>zone</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>share with data</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>total</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{extent} above {threshold:g}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>chance that the mean is above</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>These are the {count} zones with the highest means. The output layer has all.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>tonnage</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>mean of {name}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>cutoff</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Grade and tonnage</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>How much lies above each cutoff in all zones together, and its mean. The cells are the units of selection: summarize to blocks first for larger ones.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>SCHEDULER needs the Python package 'distributed'. Install it, or leave SCHEDULER empty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No Dask scheduler answers at '{address}' ({reason}). Start one, or leave SCHEDULER empty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The Dask workers need condsim {version}, and have: {found}. Install the same release on each.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The Dask scheduler has no workers. Start some, or leave SCHEDULER empty.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The Dask cluster failed ({reason}). Check its log and its workers' memory.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>OUTPUT_EXCEEDANCE needs a THRESHOLD. Give one, in the data's units.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>QUANTILES must be percentages from 0 to 100, such as '10,50,90'.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is written as GeoTIFF. Give a file name that ends in .tif.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} would overwrite '{path}', which is also {other}. Choose another file name.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>an input</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} cannot be written to '{path}'. Give a file name in a folder that you may write to.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The outputs need at least {needed} in '{folder}', where {free} is free. {cure}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The grid has {count:,} cells; a CELL_SIZE of {size:g} or more would do.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The stack would have {count:,} bands, and a GeoTIFF holds 65,535. Ask for at most {most:,} REALIZATIONS, or for the mean and standard deviation alone.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Ask for fewer REALIZATIONS, or use a larger CELL_SIZE or another disk.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The grid's CRS is not known ({reason}). Give WKT or an EPSG code.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The grid is in longitude and latitude, where distances are not lengths. Give a projected CRS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The grid is nowhere near the samples: the nearest is {gap:.4g} away. Check EXTENT, TEMPLATE and MASK, and the CRS of each layer.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No sample lies within the grid.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>One realization shows no uncertainty. Ask for more REALIZATIONS.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The seed drawn for this run is {seed}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The extra fields help the main one but are not saved. Give OUTPUT_EXTRA to keep them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Only a p-field run has a probability field. Leave OUTPUT_PFIELD out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Sample coordinates must have one row for each sample, and two or three columns.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Values, weights and errors must have one number for each sample.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The grid is 3D but the samples have no heights. Give Z_FIELD, or leave Z_STEP out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>No sample has both a location and a number in '{name}'. Check FIELD, and any filter or selection.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Left out {count} samples without a value or a location.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>WEIGHT_FIELD holds no number above zero. Choose another field, or none.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} samples have no weight, and get the mean weight.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} samples have no stated error, and count as exact.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Merged {count} samples at {places} repeated locations into their means; at {differing} the values differed.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is {value}. Give a finite number.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>MINIMUM is not below MAXIMUM. Swap them, or leave one out.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Declustered with cells of {size:.4g}, the spacing of the sparser samples: the mean goes from {raw:.5g} to {declustered:.5g}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} has no effect with this TRANSFORM.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} values are zero or negative, and have no logarithm. Set TRANSFORM to normal scores.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>REFERENCE holds fewer than two different numbers. Check REFERENCE_FIELD.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Normal scores, transformed back to values from {low:.5g} to {high:.5g}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Every sample of '{name}' is {value:g}, so there is no variation to model. Choose another FIELD, or give a VARIOGRAM and set TRANSFORM to none.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{name} is {bound:g}, but the values run from {low:g} to {high:g}. Give bounds that enclose them.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The stepwise transform of '{name}' needs at least {least} samples that have the earlier variables too, and there are {count}. Use fewer variables, or another COKRIGING.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram: {model}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Without samples there is nothing to fit a variogram to. Give INPUT and FIELD, or VARIOGRAM.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram: {model}, fitted by least squares and chosen among {count} fits by cross-validation.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Variogram: {model}, fitted by restricted likelihood and chosen among {count} fits by cross-validation.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>With only {count} samples the fitted variogram is a rough guess.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The samples show almost no spatial continuity, so the maps will be mostly noise.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The total sill of VARIOGRAM is {sill:g}, which does not suit normal scores. It was scaled to {variance:.3g}.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The local mean leaves no residual to fit a variogram to. Give VARIOGRAM.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A structure takes one to three ranges, each above zero.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>An angle must be a finite number of degrees.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The smoothness must lie between 0.05 and 20.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A sill must be a finite number, zero or more.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Every matrix of sills must be square, and all of one size.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>A matrix of sills must be finite and symmetric.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The sills {matrix} are not positive semi-definite. Make the cross sills smaller.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>expected '+' or the end of the text</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>VARIOGRAM '{text}' cannot be used. {reason}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>VARIOGRAM has matrices of sills, which need full cokriging. Give one number for each sill.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>The sills of VARIOGRAM add up to zero. Give at least one sill above zero.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Write every sill as a matrix, or none.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Write the nugget once.</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>VARIOGRAM cannot be read at character {place} ({found}): {reason}. An example: {example}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>the end</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>expected '{symbol}'</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>expected a number</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>write decimals with a point, not a comma</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>expected one of {choices}</source>
   <translation type="unfinished" />
  </message>
  <message>
   <source>Open the Meuse sample</source>
   <translation type="unfinished" />
  </message>
 </context>
</TS>
