<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="es">
 <context>
  <name>condsim</name>
  <message>
   <source>Accuracy report</source>
   <translation>Informe de exactitud</translation>
  </message>
  <message>
   <source>A simulation takes shortcuts to be fast. This says how much they distort its maps, before it runs, and which settings to use. Give it the parameters that you would give the simulation.</source>
   <translation>Una simulación toma atajos para ser rápida. Este informe indica, antes de ejecutarla, cuánto distorsionan sus mapas y qué ajustes conviene usar. Introduzca los mismos parámetros que daría a la simulación.</translation>
  </message>
  <message>
   <source>η is the relative error in how cells vary together, which is their covariance. Below 0.05 is good. It is computed exactly, from the kriging weights (Emery and Peláez, 2011).</source>
   <translation>η es el error relativo en cómo varían juntas las celdas, es decir, en su covarianza. Por debajo de 0.05 es bueno. Se calcula de forma exacta, a partir de los pesos de kriging (Emery y Peláez, 2011).</translation>
  </message>
  <message>
   <source>It does not say whether the model suits your ground. Use Cross-validation for that.</source>
   <translation>No indica si el modelo es adecuado para su terreno. Para eso, use «Validación cruzada».</translation>
  </message>
  <message>
   <source>Method</source>
   <translation>Método</translation>
  </message>
  <message>
   <source>The simulation to assess. For cosimulation, a correlation without a raster stands for a secondary with the same variogram.</source>
   <translation>La simulación que se evalúa. En la cosimulación, una correlación sin ráster representa una variable secundaria con el mismo variograma.</translation>
  </message>
  <message>
   <source>P-field</source>
   <translation>Campo de probabilidad</translation>
  </message>
  <message>
   <source>Cosimulation</source>
   <translation>Cosimulación</translation>
  </message>
  <message>
   <source>Tolerance for the error, η</source>
   <translation>Tolerancia para el error, η</translation>
  </message>
  <message>
   <source>The largest relative error of the covariance that you accept.</source>
   <translation>El mayor error relativo de la covarianza que usted acepta.</translation>
  </message>
  <message>
   <source>Recommend settings</source>
   <translation>Recomendar ajustes</translation>
  </message>
  <message>
   <source>Try other neighbourhoods, paths and nugget handling, and give the cheapest within the tolerance.</source>
   <translation>Prueba otras vecindades, recorridos y tratamientos del efecto pepita, e indica la opción menos costosa dentro de la tolerancia.</translation>
  </message>
  <message>
   <source>Point for the covariance maps</source>
   <translation>Punto para los mapas de covarianza</translation>
  </message>
  <message>
   <source>The covariance error is mapped around the cell at this point. By default the middle of the grid.</source>
   <translation>El error de la covarianza se representa alrededor de la celda de este punto. Por defecto, el centro de la cuadrícula.</translation>
  </message>
  <message>
   <source>Simulated over model variance</source>
   <translation>Cociente entre la varianza simulada y la del modelo</translation>
  </message>
  <message>
   <source>1 where the variance is right.</source>
   <translation>Vale 1 donde la varianza es correcta.</translation>
  </message>
  <message>
   <source>Covariance error</source>
   <translation>Error de la covarianza</translation>
  </message>
  <message>
   <source>The simulated less the model covariance with the chosen cell.</source>
   <translation>La covarianza simulada menos la del modelo, respecto a la celda elegida.</translation>
  </message>
  <message>
   <source>Error of the mean</source>
   <translation>Error de la media</translation>
  </message>
  <message>
   <source>The expected value of the transformed variable, less kriging.</source>
   <translation>El valor esperado de la variable transformada, menos el kriging.</translation>
  </message>
  <message>
   <source>Relative screen-effect loss</source>
   <translation>Pérdida relativa por efecto pantalla</translation>
  </message>
  <message>
   <source>What each cell loses by being drawn from its neighbours alone, from 0 to 1.</source>
   <translation>Lo que pierde cada celda al simularse solo a partir de sus vecinos, de 0 a 1.</translation>
  </message>
  <message>
   <source>The verdict and the recommendation, with the evidence for a reviewer.</source>
   <translation>El dictamen y la recomendación, con las pruebas para un revisor.</translation>
  </message>
  <message>
   <source>Standard error of η</source>
   <translation>Error estándar de η</translation>
  </message>
  <message>
   <source>Error of the cross covariance</source>
   <translation>Error de la covarianza cruzada</translation>
  </message>
  <message>
   <source>Error of the mean, in standard deviations</source>
   <translation>Error de la media, en desviaciones estándar</translation>
  </message>
  <message>
   <source>Mean relative screen-effect loss</source>
   <translation>Pérdida relativa media por efecto pantalla</translation>
  </message>
  <message>
   <source>Within the tolerance</source>
   <translation>Dentro de la tolerancia</translation>
  </message>
  <message>
   <source>Recommended neighbours</source>
   <translation>Vecinos recomendados</translation>
  </message>
  <message>
   <source>Recommended path</source>
   <translation>Recorrido recomendado</translation>
  </message>
  <message>
   <source>Recommended separate nugget</source>
   <translation>Efecto pepita por separado recomendado</translation>
  </message>
  <message>
   <source>Export a block model</source>
   <translation>Exportar un modelo de bloques</translation>
  </message>
  <message>
   <source>Writes each cell of a stack as a block, with its mean, standard deviation, quantiles and chance of exceeding a threshold. A stack of classes gives the likeliest class and the chance of each.</source>
   <translation>Escribe cada celda de una pila como un bloque, con su media, desviación estándar, cuantiles y probabilidad de superar un umbral. Una pila de clases da la clase más probable y la probabilidad de cada una.</translation>
  </message>
  <message>
   <source>The file's extension chooses the format: .csv or .gpkg for mine planning, .vtk or .vtu for ParaView, or .ply for a layered mesh that QGIS shows.</source>
   <translation>La extensión del archivo determina el formato: .csv o .gpkg para planificación minera, .vtk o .vtu para ParaView, o .ply para una malla por capas que QGIS muestra.</translation>
  </message>
  <message>
   <source>Blocks without data are left out, and depths become true heights where the stack knows the ground. For larger blocks, average the stack with Summarize realizations first.</source>
   <translation>Los bloques sin datos se omiten, y las profundidades pasan a cotas reales donde la pila conoce el terreno. Para bloques mayores, promedie antes la pila con Resumir realizaciones.</translation>
  </message>
  <message>
   <source>Layered mesh</source>
   <translation>Malla por capas</translation>
  </message>
  <message>
   <source>Block model</source>
   <translation>Modelo de bloques</translation>
  </message>
  <message>
   <source>A .gpkg, .csv, .ply, .vtk or .vtu file. The tables have each block's centre and sizes.</source>
   <translation>Un archivo .gpkg, .csv, .ply, .vtk o .vtu. Las tablas tienen el centro y las dimensiones de cada bloque.</translation>
  </message>
  <message>
   <source>Blocks written</source>
   <translation>Bloques escritos</translation>
  </message>
  <message>
   <source>So many blocks are slow to draw, and are not added to the map. You can add the file.</source>
   <translation>Tantos bloques tardan en dibujarse y no se añaden al mapa. Puede añadir el archivo.</translation>
  </message>
  <message>
   <source>{name}: block model</source>
   <translation>{name}: modelo de bloques</translation>
  </message>
  <message>
   <source>Cross-validation</source>
   <translation>Validación cruzada</translation>
  </message>
  <message>
   <source>Predicts samples as if they were unknown, to show how large the errors are and whether the stated uncertainty is honest: a 90% interval should hold 90% of the values.</source>
   <translation>Predice las muestras como si fueran desconocidas, para mostrar la magnitud de los errores y si la incertidumbre declarada es realista: un intervalo del 90% debería contener el 90% de los valores.</translation>
  </message>
  <message>
   <source>Run it with and without a trend, rock types or secondary data to see whether they help. Use spatial blocks where samples are clustered or lie along lines, since close neighbours make the other schemes look too good.</source>
   <translation>Ejecútela con y sin tendencia, tipos de roca o datos secundarios para ver si ayudan. Use bloques espaciales si las muestras están agrupadas o siguen líneas, pues los vecinos cercanos hacen que los otros esquemas parezcan demasiado buenos.</translation>
  </message>
  <message>
   <source>It also holds out whole groups of neighbouring samples and predicts their means, which is the nearest that samples get to checking the uncertainty over areas.</source>
   <translation>También aparta grupos enteros de muestras vecinas y predice sus medias, que es lo más cerca que las muestras permiten comprobar la incertidumbre sobre áreas.</translation>
  </message>
  <message>
   <source>Classes are scored by the Brier score, and by whether their probabilities come true.</source>
   <translation>Las clases se evalúan con la puntuación de Brier y según se cumplan sus probabilidades.</translation>
  </message>
  <message>
   <source>The grid only says how rasters are read. Give the simulation's grid to judge exactly its model.</source>
   <translation>La cuadrícula solo indica cómo se leen los rásteres. Indique la cuadrícula de la simulación para evaluar exactamente su modelo.</translation>
  </message>
  <message>
   <source>The field's numbers are classes</source>
   <translation>Los números del campo son clases</translation>
  </message>
  <message>
   <source>For classes that are numbers. A field of names is taken as classes by itself.</source>
   <translation>Para clases que son números. Un campo de nombres se toma como clases por sí solo.</translation>
  </message>
  <message>
   <source>Errors at the samples</source>
   <translation>Errores en las muestras</translation>
  </message>
  <message>
   <source>Each sample's value, predicted mean, standard deviation, 90% interval, error and CRPS.</source>
   <translation>Para cada muestra: valor, media predicha, desviación estándar, intervalo del 90%, error y CRPS.</translation>
  </message>
  <message>
   <source>The scores, and how often each interval holds the truth.</source>
   <translation>Los indicadores y la frecuencia con que cada intervalo contiene el valor real.</translation>
  </message>
  <message>
   <source>GROUP_FIELD is taken to be '{name}'.</source>
   <translation>Se toma '{name}' como GROUP_FIELD.</translation>
  </message>
  <message>
   <source>{name}: errors</source>
   <translation>{name}: errores</translation>
  </message>
  <message>
   <source>How to hold samples out</source>
   <translation>Cómo apartar las muestras</translation>
  </message>
  <message>
   <source>All but leave-one-out fit the model anew without them.</source>
   <translation>Salvo con «Dejar una fuera», el modelo se ajusta de nuevo sin ellas.</translation>
  </message>
  <message>
   <source>Leave one out</source>
   <translation>Dejar una fuera</translation>
  </message>
  <message>
   <source>K-fold</source>
   <translation>K particiones</translation>
  </message>
  <message>
   <source>Spatial blocks</source>
   <translation>Bloques espaciales</translation>
  </message>
  <message>
   <source>Test layer</source>
   <translation>Capa de prueba</translation>
  </message>
  <message>
   <source>Hole or group field</source>
   <translation>Campo de sondeo o grupo</translation>
  </message>
  <message>
   <source>Samples that share it, such as a hole's, are held out together, in folds. In 3D it is by default any field named hole or location.</source>
   <translation>Las muestras que lo comparten, como las de un sondeo, se apartan juntas, en particiones. En 3D es, por defecto, cualquier campo llamado hole o location.</translation>
  </message>
  <message>
   <source>Number of folds</source>
   <translation>Número de particiones</translation>
  </message>
  <message>
   <source>For k-fold and spatial blocks.</source>
   <translation>Para k particiones y bloques espaciales.</translation>
  </message>
  <message>
   <source>Block size</source>
   <translation>Tamaño de bloque</translation>
  </message>
  <message>
   <source>The side of the blocks that are held out whole. By default a sixth of the samples' extent.</source>
   <translation>El lado de los bloques que se apartan enteros. Por defecto, un sexto de la extensión de las muestras.</translation>
  </message>
  <message>
   <source>Test samples</source>
   <translation>Muestras de prueba</translation>
  </message>
  <message>
   <source>Independent samples to predict, in place of holding some out.</source>
   <translation>Muestras independientes que se predicen, en lugar de apartar algunas.</translation>
  </message>
  <message>
   <source>Test value field</source>
   <translation>Campo de valores de prueba</translation>
  </message>
  <message>
   <source>By default the field named as the value field.</source>
   <translation>Por defecto, el campo con el mismo nombre que el campo de valores.</translation>
  </message>
  <message>
   <source>Test error field</source>
   <translation>Campo del error de prueba</translation>
  </message>
  <message>
   <source>The test samples' measurement errors. By default the field named as the samples' own.</source>
   <translation>Los errores de medición de las muestras de prueba. Por defecto, el campo con el mismo nombre que el de las muestras.</translation>
  </message>
  <message>
   <source>Test flags field</source>
   <translation>Campo de calificadores de prueba</translation>
  </message>
  <message>
   <source>The test samples' flags, such as U or &lt;. By default the field named as the samples' own.</source>
   <translation>Los calificadores de las muestras de prueba, como U o &lt;. Por defecto, el campo con el mismo nombre que el de las muestras.</translation>
  </message>
  <message>
   <source>Root mean square error (RMSE)</source>
   <translation>Raíz del error cuadrático medio (RMSE)</translation>
  </message>
  <message>
   <source>Continuous ranked probability score (CRPS)</source>
   <translation>Puntuación de probabilidad ordenada continua (CRPS)</translation>
  </message>
  <message>
   <source>Mean error</source>
   <translation>Error medio</translation>
  </message>
  <message>
   <source>Values within the 90% interval</source>
   <translation>Valores dentro del intervalo del 90%</translation>
  </message>
  <message>
   <source>Means of groups within the 90% interval</source>
   <translation>Medias de grupos dentro del intervalo del 90 %</translation>
  </message>
  <message>
   <source>CRPS of the means of groups</source>
   <translation>CRPS de las medias de grupos</translation>
  </message>
  <message>
   <source>Brier score</source>
   <translation>Puntuación de Brier</translation>
  </message>
  <message>
   <source>Brier score of the proportions alone</source>
   <translation>Puntuación de Brier de las proporciones solas</translation>
  </message>
  <message>
   <source>Share with the most likely class</source>
   <translation>Proporción con la clase más probable</translation>
  </message>
  <message>
   <source>Kriging</source>
   <translation>Kriging</translation>
  </message>
  <message>
   <source>Gives each cell's mean, standard deviation, quantiles and probability of exceeding a threshold, in the data's units and without random noise.</source>
   <translation>Da para cada celda la media, la desviación estándar, los cuantiles y la probabilidad de superar un umbral, en las unidades de los datos y sin ruido aleatorio.</translation>
  </message>
  <message>
   <source>It takes every option of a simulation's model, and gives the maps that very many realizations would.</source>
   <translation>Admite todas las opciones del modelo de una simulación, y da los mapas que se obtendrían con muchísimas realizaciones.</translation>
  </message>
  <message>
   <source>These hold for one cell at a time. For the total or the mean of an area, simulate.</source>
   <translation>Estos resultados valen para cada celda por separado. Para el total o la media de un área, use una simulación.</translation>
  </message>
  <message>
   <source>Run an algorithm on each realization</source>
   <translation>Ejecutar un algoritmo en cada realización</translation>
  </message>
  <message>
   <source>Runs any Processing algorithm or model on each realization, and summarizes what comes out. That gives the chance that a slope is too steep, a plot floods or an excavation is over budget.</source>
   <translation>Ejecuta cualquier algoritmo o modelo de Procesos en cada realización y resume el resultado. Así se obtiene la probabilidad de que una pendiente sea excesiva, una parcela se inunde o una excavación supere el presupuesto.</translation>
  </message>
  <message>
   <source>A raster result gives a stack and its statistics. Numbers give a table with a row for each realization. Polygons give, as the mean, the chance that each cell is covered.</source>
   <translation>Un resultado ráster da una pila y sus estadísticas. Los números dan una tabla con una fila por realización. Los polígonos dan, como media, la probabilidad de que cada celda quede cubierta.</translation>
  </message>
  <message>
   <source>The report shows whether the result has settled with this many realizations.</source>
   <translation>El informe muestra si el resultado se ha estabilizado con este número de realizaciones.</translation>
  </message>
  <message>
   <source>Algorithm</source>
   <translation>Algoritmo</translation>
  </message>
  <message>
   <source>An id such as native:slope, or the path of a model's file.</source>
   <translation>Un identificador como native:slope, o la ruta del archivo de un modelo.</translation>
  </message>
  <message>
   <source>Its other parameters</source>
   <translation>Sus demás parámetros</translation>
  </message>
  <message>
   <source>Text such as 'LEVEL=500; METHOD=0', or JSON. A stack among them goes in by realization too.</source>
   <translation>Texto como 'LEVEL=500; METHOD=0', o JSON. Una pila entre ellos también entra realización a realización.</translation>
  </message>
  <message>
   <source>Further stacks</source>
   <translation>Otras pilas</translation>
  </message>
  <message>
   <source>They go in with the first, realization by realization, as those of a cosimulation should.</source>
   <translation>Entran con la primera, realización a realización, como deben hacerlo las de una cosimulación.</translation>
  </message>
  <message>
   <source>Its input for each stack</source>
   <translation>Su entrada para cada pila</translation>
  </message>
  <message>
   <source>Names of its parameters, separated by commas. By default its raster inputs, in their order.</source>
   <translation>Nombres de sus parámetros, separados por comas. Por defecto, sus entradas ráster en su orden.</translation>
  </message>
  <message>
   <source>Its output to summarize</source>
   <translation>Su salida que se resume</translation>
  </message>
  <message>
   <source>By default its first raster, polygon layer or number. The table has all its numbers.</source>
   <translation>Por defecto, su primer ráster, capa de polígonos o número. La tabla tiene todos sus números.</translation>
  </message>
  <message>
   <source>Number of realizations</source>
   <translation>Número de realizaciones</translation>
  </message>
  <message>
   <source>Use only the first so many. By default all.</source>
   <translation>Usa solo las primeras. Por defecto, todas.</translation>
  </message>
  <message>
   <source>Realizations</source>
   <translation>Realizaciones</translation>
  </message>
  <message>
   <source>The result of each realization, if it is a map.</source>
   <translation>El resultado de cada realización, si es un mapa.</translation>
  </message>
  <message>
   <source>A row for each realization, with its numbers, or its map's mean and area above.</source>
   <translation>Una fila por realización, con sus números, o la media de su mapa y el área sobre el umbral.</translation>
  </message>
  <message>
   <source>The distribution of the result, and whether it has settled.</source>
   <translation>La distribución del resultado, y si se ha estabilizado.</translation>
  </message>
  <message>
   <source>Mean</source>
   <translation>Media</translation>
  </message>
  <message>
   <source>Standard deviation</source>
   <translation>Desviación estándar</translation>
  </message>
  <message>
   <source>Probability of exceeding the threshold</source>
   <translation>Probabilidad de superar el umbral</translation>
  </message>
  <message>
   <source>Whether the result has settled</source>
   <translation>Si el resultado se ha estabilizado</translation>
  </message>
  <message>
   <source>Realizations used</source>
   <translation>Realizaciones utilizadas</translation>
  </message>
  <message>
   <source>{algorithm} takes each realization as {inputs}, and its {output} is summarized.</source>
   <translation>{algorithm} toma cada realización como {inputs}, y se resume su {output}.</translation>
  </message>
  <message>
   <source>Aspects are directions, so their mean and quantiles mislead near north. Summarize their sine and their cosine instead, each with a model.</source>
   <translation>Las orientaciones son direcciones, así que su media y sus cuantiles engañan cerca del norte. Resuma en su lugar su seno y su coseno, cada uno con un modelo.</translation>
  </message>
  <message>
   <source>{name} of ALGORITHM_PARAMETERS is not written. Use the outputs here.</source>
   <translation>{name} de ALGORITHM_PARAMETERS no se escribe. Use las salidas de aquí.</translation>
  </message>
  <message>
   <source>{name} is not given, so it is the first choice: {choice}.</source>
   <translation>No se dio {name}, así que toma la primera opción: {choice}.</translation>
  </message>
  <message>
   <source>'{name}' is 3D, so a realization has a band for each level, from the top. Most algorithms read only one band, and their result is then of that level alone. If yours has a choice of band, set it in ALGORITHM_PARAMETERS.</source>
   <translation>'{name}' es 3D, así que una realización tiene una banda por nivel, desde arriba. La mayoría de los algoritmos leen una sola banda, y su resultado es entonces solo de ese nivel. Si el suyo permite elegir la banda, indíquela en ALGORITHM_PARAMETERS.</translation>
  </message>
  <message>
   <source>The formula reads the same band of '{name}' every time. If it is a stack, give it in EXTRA_STACKS.</source>
   <translation>La fórmula lee siempre la misma banda de '{name}'. Si es una pila, dela en EXTRA_STACKS.</translation>
  </message>
  <message>
   <source>The result is numbers, so {name} is not written. Maps need a raster or polygons as ALGORITHM_OUTPUT.</source>
   <translation>El resultado son números, así que no se escribe {name}. Para obtener mapas, ALGORITHM_OUTPUT debe ser un ráster o polígonos.</translation>
  </message>
  <message>
   <source>Polygons cover a cell or do not, so they take no THRESHOLD. Leave it out.</source>
   <translation>Los polígonos cubren una celda o no, así que no admiten THRESHOLD. Omítalo.</translation>
  </message>
  <message>
   <source>{name}: chance of being covered</source>
   <translation>{name}: probabilidad de quedar cubierta</translation>
  </message>
  <message>
   <source>{name}: table</source>
   <translation>{name}: tabla</translation>
  </message>
  <message>
   <source>There is no algorithm '{name}' among the enabled providers. The nearest are: {names}.</source>
   <translation>No hay ningún algoritmo '{name}' entre los proveedores activos. Los más parecidos son: {names}.</translation>
  </message>
  <message>
   <source>ALGORITHM is '{path}', which QGIS cannot open as a model. Check the path.</source>
   <translation>ALGORITHM es '{path}', que QGIS no puede abrir como modelo. Compruebe la ruta.</translation>
  </message>
  <message>
   <source>The model needs {names}. Install or enable their provider.</source>
   <translation>El modelo necesita {names}. Instale o active su proveedor.</translation>
  </message>
  <message>
   <source>ALGORITHM_PARAMETERS cannot be read. Write it as 'NAME=value; OTHER=value', or as JSON.</source>
   <translation>No se puede leer ALGORITHM_PARAMETERS. Escríbalo como 'NAME=valor; OTHER=valor', o como JSON.</translation>
  </message>
  <message>
   <source>{algorithm} has no parameter {name}. It has: {names}.</source>
   <translation>{algorithm} no tiene el parámetro {name}. Tiene: {names}.</translation>
  </message>
  <message>
   <source>{name} is '{text}'. Give a number, with a decimal point.</source>
   <translation>{name} es '{text}'. Indique un número, con punto decimal.</translation>
  </message>
  <message>
   <source>{algorithm} takes no raster. Choose another ALGORITHM.</source>
   <translation>{algorithm} no admite ningún ráster. Elija otro ALGORITHM.</translation>
  </message>
  <message>
   <source>Each of the {count} stacks needs a raster input of its own, which ALGORITHM_PARAMETERS does not set. Name them in ALGORITHM_INPUT, from among: {names}.</source>
   <translation>Cada una de las {count} pilas necesita su propia entrada ráster, que ALGORITHM_PARAMETERS no fije. Nómbrelas en ALGORITHM_INPUT, de entre: {names}.</translation>
  </message>
  <message>
   <source>{algorithm} writes into its input {name}, and would do so for every realization. For figures by zone, use 'Risk by zone' (condsim:zonalrisk).</source>
   <translation>{algorithm} escribe en su entrada {name}, y lo haría en cada realización. Para obtener cifras por zona, use «Riesgo por zona» (condsim:zonalrisk).</translation>
  </message>
  <message>
   <source>{algorithm} gives no raster, polygons or number. Choose another ALGORITHM.</source>
   <translation>{algorithm} no da ningún ráster, polígono ni número. Elija otro ALGORITHM.</translation>
  </message>
  <message>
   <source>{name} cannot be '{value}'. Choose one of: {choices}.</source>
   <translation>{name} no puede ser '{value}'. Elija entre: {choices}.</translation>
  </message>
  <message>
   <source>It wrote no vector layer. Check ALGORITHM_PARAMETERS, or choose another ALGORITHM_OUTPUT.</source>
   <translation>No escribió ninguna capa vectorial. Revise ALGORITHM_PARAMETERS, o elija otra salida en ALGORITHM_OUTPUT.</translation>
  </message>
  <message>
   <source>Its result holds no polygons. Choose another ALGORITHM_OUTPUT, or buffer it in a model.</source>
   <translation>Su resultado no contiene polígonos. Elija otro ALGORITHM_OUTPUT, o aplíquele un búfer en un modelo.</translation>
  </message>
  <message>
   <source>The polygons cover the same ground in every realization. Their result is in their attributes ({names}), which cannot be summarized here. For figures by zone, use 'Risk by zone' (condsim:zonalrisk). For the chance of cover, keep only the polygons that matter, in a model.</source>
   <translation>Los polígonos cubren el mismo terreno en todas las realizaciones. Su resultado está en sus atributos ({names}), que no se pueden resumir aquí. Para obtener cifras por zona, use «Riesgo por zona» (condsim:zonalrisk). Para la probabilidad de cobertura, conserve solo los polígonos que interesan, mediante un modelo.</translation>
  </message>
  <message>
   <source>Some polygons reach beyond the stack. Those parts are left out of all figures. To count them, simulate a larger area.</source>
   <translation>Algunos polígonos salen de la pila. Esas partes se omiten de todas las cifras. Para contarlas, simule un área mayor.</translation>
  </message>
  <message>
   <source>The polygons differ in their attributes, but only the ground that any of them covers is summarized. For figures by zone, use 'Risk by zone' (condsim:zonalrisk).</source>
   <translation>Los polígonos difieren en sus atributos, pero solo se resume el terreno que cubre cualquiera de ellos. Para obtener cifras por zona, use «Riesgo por zona» (condsim:zonalrisk).</translation>
  </message>
  <message>
   <source>The algorithm gave further messages, which are left out. To see them, run it by itself on one realization.</source>
   <translation>El algoritmo dio más mensajes, que se omiten. Para verlos, ejecútelo por separado en una realización.</translation>
  </message>
  <message>
   <source>Realization {number}: {message}</source>
   <translation>Realización {number}: {message}</translation>
  </message>
  <message>
   <source>{algorithm} failed on realization {number}, and no output was changed: {reason}</source>
   <translation>{algorithm} falló en la realización {number}, y no se cambió ninguna salida: {reason}</translation>
  </message>
  <message>
   <source>Set it in ALGORITHM_PARAMETERS.</source>
   <translation>Fíjelo en ALGORITHM_PARAMETERS.</translation>
  </message>
  <message>
   <source>It wrote no raster. Check ALGORITHM_PARAMETERS, or choose another ALGORITHM_OUTPUT.</source>
   <translation>No escribió ningún ráster. Revise ALGORITHM_PARAMETERS, o elija otra salida en ALGORITHM_OUTPUT.</translation>
  </message>
  <message>
   <source>{name} has {count} bands; the first is used. To use another, pick it out in a model.</source>
   <translation>{name} tiene {count} bandas; se usa la primera. Para usar otra, extráigala en un modelo.</translation>
  </message>
  <message>
   <source>Vertical section</source>
   <translation>Sección vertical</translation>
  </message>
  <message>
   <source>Cuts a 3D stack, or any 3D map that condsim made, along a line that may bend. Depths are put at their true heights where the raster knows the ground.</source>
   <translation>Corta una pila 3D, o cualquier mapa 3D creado por condsim, a lo largo de una línea que puede ser quebrada. Las profundidades se sitúan a su cota real donde el ráster conoce el terreno.</translation>
  </message>
  <message>
   <source>The report draws the ground, the holes near the line and the threshold. For a stack it shows the mean, the standard deviation, the chance of exceeding and one realization.</source>
   <translation>El informe dibuja el terreno, los sondeos cercanos a la línea y el umbral. De una pila muestra la media, la desviación estándar, la probabilidad de superación y una realización.</translation>
  </message>
  <message>
   <source>Line</source>
   <translation>Línea</translation>
  </message>
  <message>
   <source>3D raster</source>
   <translation>Ráster 3D</translation>
  </message>
  <message>
   <source>Realizations, a summary, classes or a kriged map.</source>
   <translation>Realizaciones, un resumen, clases o un mapa de kriging.</translation>
  </message>
  <message>
   <source>One line, in any CRS. Its start is on the left of the section.</source>
   <translation>Una sola línea, en cualquier SRC. Su inicio queda a la izquierda de la sección.</translation>
  </message>
  <message>
   <source>Samples to draw</source>
   <translation>Muestras que dibujar</translation>
  </message>
  <message>
   <source>Those from Prepare samples or Prepare drill holes need none of their columns named.</source>
   <translation>Con las de Preparar muestras o Preparar sondeos no hace falta indicar ninguna columna.</translation>
  </message>
  <message>
   <source>Value field</source>
   <translation>Campo de valores</translation>
  </message>
  <message>
   <source>Colours the samples. By default the raster's own.</source>
   <translation>Da color a las muestras. Por defecto, el del propio ráster.</translation>
  </message>
  <message>
   <source>Greatest distance of samples from the line</source>
   <translation>Distancia máxima de las muestras a la línea</translation>
  </message>
  <message>
   <source>On either side, in the raster's map units. By default a twentieth of the line's length.</source>
   <translation>A cada lado, en unidades del mapa del ráster. Por defecto, un veinteavo de la longitud de la línea.</translation>
  </message>
  <message>
   <source>Section</source>
   <translation>Sección</translation>
  </message>
  <message>
   <source>A raster of distance by height, with a band for each realization or map. It has no CRS, and lies away from the map: zoom to the layer.</source>
   <translation>Un ráster de distancia por cota, con una banda por realización o mapa. No tiene SRC y queda lejos del mapa: haga zoom a la capa.</translation>
  </message>
  <message>
   <source>The pictures of the section, with the ground, the holes and the threshold.</source>
   <translation>Las imágenes de la sección, con el terreno, los sondeos y el umbral.</translation>
  </message>
  <message>
   <source>{name}: section</source>
   <translation>{name}: sección</translation>
  </message>
  <message>
   <source>For a table without geometry, if its name is not a usual one.</source>
   <translation>Para una tabla sin geometría, si su nombre no es uno de los habituales.</translation>
  </message>
  <message>
   <source>X field</source>
   <translation>Campo X</translation>
  </message>
  <message>
   <source>Y field</source>
   <translation>Campo Y</translation>
  </message>
  <message>
   <source>Field of the holes' names</source>
   <translation>Campo del nombre de los sondeos</translation>
  </message>
  <message>
   <source>By default any field named hole or location.</source>
   <translation>Por defecto, cualquier campo llamado hole o location.</translation>
  </message>
  <message>
   <source>Height field</source>
   <translation>Campo de cota</translation>
  </message>
  <message>
   <source>By default that of the raster's run, or the Z of the points.</source>
   <translation>Por defecto, el de la ejecución del ráster, o la Z de los puntos.</translation>
  </message>
  <message>
   <source>Depth field, or top of the interval</source>
   <translation>Campo de profundidad, o techo del intervalo</translation>
  </message>
  <message>
   <source>The depth below ground, or an interval's top. By default the run's.</source>
   <translation>La profundidad bajo el terreno, o el techo de un intervalo. Por defecto, el de la ejecución.</translation>
  </message>
  <message>
   <source>Bottom of the interval</source>
   <translation>Base del intervalo</translation>
  </message>
  <message>
   <source>A sample is drawn at its interval's middle.</source>
   <translation>Cada muestra se dibuja en el centro de su intervalo.</translation>
  </message>
  <message>
   <source>Summarize realizations</source>
   <translation>Resumir realizaciones</translation>
  </message>
  <message>
   <source>Gives the mean, standard deviation, quantiles and exceedance of a stack of realizations, so that a new threshold needs no new simulation.</source>
   <translation>Da la media, la desviación estándar, los cuantiles y la probabilidad de superación de una pila de realizaciones, de modo que un nuevo umbral no requiere otra simulación.</translation>
  </message>
  <message>
   <source>With a block size, each realization is first averaged to blocks, such as mining blocks or remediation units. Blocks vary less than cells.</source>
   <translation>Si se indica un tamaño de bloque, cada realización se promedia antes por bloques, como bloques mineros o unidades de remediación. Los bloques varían menos que las celdas.</translation>
  </message>
  <message>
   <source>A stack of classes gives their probabilities, the most likely class and the entropy.</source>
   <translation>Una pila de clases da sus probabilidades, la clase más probable y la entropía.</translation>
  </message>
  <message>
   <source>In map units; a whole number of cells. By default cells are not averaged.</source>
   <translation>En unidades del mapa; debe abarcar un número entero de celdas. Por defecto, las celdas no se promedian.</translation>
  </message>
  <message>
   <source>Block height</source>
   <translation>Altura de bloque</translation>
  </message>
  <message>
   <source>For a 3D stack; a whole number of levels. By default one level.</source>
   <translation>Para una pila 3D; debe abarcar un número entero de niveles. Por defecto, un nivel.</translation>
  </message>
  <message>
   <source>Realizations of the blocks</source>
   <translation>Realizaciones de los bloques</translation>
  </message>
  <message>
   <source>The stack after averaging to blocks.</source>
   <translation>La pila tras promediar por bloques.</translation>
  </message>
  <message>
   <source>Variogram</source>
   <translation>Variograma</translation>
  </message>
  <message>
   <source>Shows how the difference between samples grows with distance and direction, and fits the model that the simulations would. Its text can be edited, and given to any of them.</source>
   <translation>Muestra cómo crece la diferencia entre muestras según la distancia y la dirección, y ajusta el mismo modelo que ajustarían las simulaciones. Su texto se puede editar y usar en cualquiera de ellas.</translation>
  </message>
  <message>
   <source>With extra fields it also shows how they vary together. Give a variogram under Advanced to compare it with the samples, instead of fitting one.</source>
   <translation>Con campos adicionales muestra también cómo varían juntos. Indique un variograma en «Parámetros avanzados» para compararlo con las muestras, en lugar de ajustar uno.</translation>
  </message>
  <message>
   <source>Experimental variograms</source>
   <translation>Variogramas experimentales</translation>
  </message>
  <message>
   <source>Variogram map</source>
   <translation>Mapa variográfico</translation>
  </message>
  <message>
   <source>The semivariance by east and north offset. Its coordinates are offsets, so it has no CRS.</source>
   <translation>La semivarianza según el desplazamiento al este y al norte. Sus coordenadas son desplazamientos, por lo que no tiene SRC.</translation>
  </message>
  <message>
   <source>Distance, semivariance and number of pairs, for each variable pair and direction.</source>
   <translation>Distancia, semivarianza y número de pares, para cada par de variables y cada dirección.</translation>
  </message>
  <message>
   <source>The experimental variograms and the map, with the model.</source>
   <translation>Los variogramas experimentales y el mapa, con el modelo.</translation>
  </message>
  <message>
   <source>variogram map of {name}</source>
   <translation>mapa variográfico de {name}</translation>
  </message>
  <message>
   <source>Direction to plot</source>
   <translation>Dirección que representar</translation>
  </message>
  <message>
   <source>The first direction to plot, in degrees clockwise from north. By default the model's major axis.</source>
   <translation>La primera dirección que se representa, en grados en sentido horario desde el norte. Por defecto, el eje mayor del modelo.</translation>
  </message>
  <message>
   <source>Number of lags</source>
   <translation>Número de pasos</translation>
  </message>
  <message>
   <source>Distance classes in each plot. They do not affect the fit.</source>
   <translation>Clases de distancia de cada gráfico. No afectan al ajuste.</translation>
  </message>
  <message>
   <source>Longest lag</source>
   <translation>Distancia máxima</translation>
  </message>
  <message>
   <source>The longest distance to plot. By default 40% of the samples' extent.</source>
   <translation>La mayor distancia que se representa. Por defecto, el 40% de la extensión de las muestras.</translation>
  </message>
  <message>
   <source>Risk by zone</source>
   <translation>Riesgo por zona</translation>
  </message>
  <message>
   <source>Measures each polygon in every realization, and gives the distribution of its mean, its total and its area above a threshold, with the chance that its mean exceeds the threshold.</source>
   <translation>Mide cada polígono en todas las realizaciones y da la distribución de su media, de su total y de su área por encima de un umbral, junto con la probabilidad de que su media supere el umbral.</translation>
  </message>
  <message>
   <source>The total is the sum of each value times the area, or in 3D the volume, that the zone covers of its cell, and the density. The report adds a grade-tonnage plot with its uncertainty.</source>
   <translation>El total es la suma de cada valor por el área (en 3D, el volumen) que la zona cubre de su celda y por la densidad. El informe añade un gráfico de ley-tonelaje con su incertidumbre.</translation>
  </message>
  <message>
   <source>A stack of classes gives each class's area in each zone, with its 90% interval.</source>
   <translation>Una pila de clases da el área de cada clase en cada zona, con su intervalo del 90%.</translation>
  </message>
  <message>
   <source>Zones</source>
   <translation>Zonas</translation>
  </message>
  <message>
   <source>Parcels, blocks or other areas. A cell counts by the area that the zone covers of it.</source>
   <translation>Parcelas, bloques u otras áreas. Cada celda cuenta según el área que la zona cubre de ella.</translation>
  </message>
  <message>
   <source>Zone name field</source>
   <translation>Campo del nombre de zona</translation>
  </message>
  <message>
   <source>Names the zones in the report. By default they are numbered.</source>
   <translation>Da nombre a las zonas en el informe. Por defecto se numeran.</translation>
  </message>
  <message>
   <source>The zones with the mean, standard deviation, P10, P50 and P90 of each measure, the chance of exceeding, and the share with data.</source>
   <translation>Las zonas con la media, la desviación estándar, P10, P50 y P90 de cada medida, la probabilidad de superación y la proporción con datos.</translation>
  </message>
  <message>
   <source>Risk by zone and level</source>
   <translation>Riesgo por zona y nivel</translation>
  </message>
  <message>
   <source>For a 3D stack, a table of the same figures with a row for each zone and level.</source>
   <translation>Para una pila 3D, una tabla de las mismas cifras con una fila por zona y nivel.</translation>
  </message>
  <message>
   <source>A table of the zones, the grade-tonnage plot, and in 3D the figures by level.</source>
   <translation>Una tabla de las zonas, el gráfico de ley y tonelaje y, en 3D, las cifras por nivel.</translation>
  </message>
  <message>
   <source>Mass per unit of area, or in 3D of volume. It multiplies totals and tonnages.</source>
   <translation>Masa por unidad de área, o de volumen en 3D. Multiplica los totales y los tonelajes.</translation>
  </message>
  <message>
   <source>Density</source>
   <translation>Densidad</translation>
  </message>
  <message>
   <source>Where to dig</source>
   <translation>Dónde excavar</translation>
  </message>
  <message>
   <source>dig limits,excavation,remediation,ore,grade control</source>
   <translation>límites de excavación,excavación,remediación,mineral,control de leyes</translation>
  </message>
  <message>
   <source>Draws the outline to dig from a stack of realizations, and says how much that is, how much of it is clean, and how much will be left. It serves contaminated ground and ore alike.</source>
   <translation>Traza el contorno que excavar a partir de una pila de realizaciones, e indica cuánto abarca, cuánto de ello está limpio y cuánto quedará. Sirve tanto para terreno contaminado como para mineral.</translation>
  </message>
  <message>
   <source>By default it gives the outline of least expected cost. With a confidence and the most that may be left, it gives the least outline that keeps that promise. For example, 90 and 5 mean 90% sure that at most 5% of the ground above the limit is left. The cost is then ignored.</source>
   <translation>Por defecto da el contorno de menor costo esperado. Con una confianza y lo máximo que puede quedar, da el menor contorno que cumple esa promesa. Por ejemplo, 90 y 5 significan un 90% de seguridad de que queda como máximo el 5% del terreno que supera el límite. El costo se ignora entonces.</translation>
  </message>
  <message>
   <source>In 3D each polygon has a depth, and the ground above counts as dug. Walls are vertical.</source>
   <translation>En 3D cada polígono tiene una profundidad, y el terreno de encima cuenta como excavado. Las paredes son verticales.</translation>
  </message>
  <message>
   <source>Limit or cut-off, if not the simulation's</source>
   <translation>Límite o ley de corte, si no es el de la simulación</translation>
  </message>
  <message>
   <source>Ground above it is to be dug. In the data's units. If empty, it is the limit that the stack was simulated with. A stack of classes needs none.</source>
   <translation>Se excava el terreno que lo supera. En las unidades de los datos. Si se deja vacío, es el límite con el que se simuló la pila. Una pila de clases no lo necesita.</translation>
  </message>
  <message>
   <source>Where one can dig</source>
   <translation>Dónde se puede excavar</translation>
  </message>
  <message>
   <source>A cell can be dug if its centre is inside. Ground above the limit outside it counts as left.</source>
   <translation>Una celda se puede excavar si su centro está dentro. El terreno de fuera que supera el límite cuenta como restante.</translation>
  </message>
  <message>
   <source>{name}: cells to dig</source>
   <translation>{name}: celdas que excavar</translation>
  </message>
  <message>
   <source>Dig: {name}</source>
   <translation>Excavación: {name}</translation>
  </message>
  <message>
   <source>{name}: dug and left</source>
   <translation>{name}: excavado y restante</translation>
  </message>
  <message>
   <source>cost ratio {ratio:g}</source>
   <translation>cociente de costos {ratio:g}</translation>
  </message>
  <message>
   <source>{confidence:g}% sure of at most {most:g}% left</source>
   <translation>{confidence:g}% de seguridad de que queda como máximo el {most:g}%</translation>
  </message>
  <message>
   <source>Cost of leaving, over the cost of digging</source>
   <translation>Cociente entre el costo de dejar y el de excavar</translation>
  </message>
  <message>
   <source>Divide what it would cost to deal with missed ground later, or what lost ore is worth, by what it costs to dig as much now. At 5, ground is dug from a chance of about one in five. The report shows other ratios. With a promise it is ignored, and need not be cleared.</source>
   <translation>Divida lo que costaría tratar más tarde el terreno pasado por alto, o lo que vale el mineral perdido, entre lo que cuesta excavar esa cantidad ahora. Con 5, se excava a partir de una probabilidad de cerca de uno entre cinco. El informe muestra otros cocientes. Con una promesa se ignora, y no hace falta borrarlo.</translation>
  </message>
  <message>
   <source>Or a promise: how sure, in %</source>
   <translation>O una promesa: con qué seguridad, en %</translation>
  </message>
  <message>
   <source>How sure you want to be that no more is left than the next box says, such as 90. It replaces the cost.</source>
   <translation>La seguridad que desea tener de que no queda más de lo que indica la casilla siguiente, como 90. Sustituye al costo.</translation>
  </message>
  <message>
   <source>Most left, in % of ground above the limit</source>
   <translation>Máximo restante, en % del terreno que supera el límite</translation>
  </message>
  <message>
   <source>The other half of a promise: a share of all the ground above the limit, by area or volume, such as 5.</source>
   <translation>La otra mitad de una promesa: una proporción de todo el terreno que supera el límite, en área o volumen, como 5.</translation>
  </message>
  <message>
   <source>Class to dig</source>
   <translation>Clase que excavar</translation>
  </message>
  <message>
   <source>For a stack of classes: the name or the code of one.</source>
   <translation>Para una pila de clases: el nombre o el código de una de ellas.</translation>
  </message>
  <message>
   <source>Dig below the limit</source>
   <translation>Excavar donde no se alcanza el límite</translation>
  </message>
  <message>
   <source>For a value such as pH, where too little is the harm.</source>
   <translation>Para un valor como el pH, en el que lo dañino es que sea demasiado bajo.</translation>
  </message>
  <message>
   <source>Cost of a wall, as a width of ground</source>
   <translation>Costo de una pared, como anchura de terreno</translation>
  </message>
  <message>
   <source>In map units: a wall costs as much as digging a strip this wide along it. More gives fewer and plainer patches. By default half a cell.</source>
   <translation>En unidades del mapa: una pared cuesta tanto como excavar a lo largo de ella una franja de esta anchura. Un valor mayor da menos sectores y más simples. Por defecto, media celda.</translation>
  </message>
  <message>
   <source>Dig outline</source>
   <translation>Contorno de excavación</translation>
  </message>
  <message>
   <source>A polygon for each patch, with its area. In 3D also its volume and its depth below the ground. Where the levels are heights, its floor is level and the depth is its mean.</source>
   <translation>Un polígono por sector, con su área. En 3D, también su volumen y su profundidad bajo el terreno. Si los niveles son cotas, su fondo es horizontal y la profundidad es la media.</translation>
  </message>
  <message>
   <source>Cells to dig</source>
   <translation>Celdas que excavar</translation>
  </message>
  <message>
   <source>1 where to dig, with a band for each level.</source>
   <translation>Vale 1 donde hay que excavar, con una banda por nivel.</translation>
  </message>
  <message>
   <source>A row for each realization, with the area or volume dug, dug clean and left.</source>
   <translation>Una fila por realización, con el área o el volumen de lo excavado, de lo excavado limpio y de lo restante.</translation>
  </message>
  <message>
   <source>The answer, its intervals, a map, and the curve of what is left against what is dug.</source>
   <translation>La respuesta, sus intervalos, un mapa y la curva de lo que queda frente a lo que se excava.</translation>
  </message>
  <message>
   <source>Area or volume to dig</source>
   <translation>Área o volumen que excavar</translation>
  </message>
  <message>
   <source>Clean ground dug</source>
   <translation>Terreno limpio excavado</translation>
  </message>
  <message>
   <source>Clean ground dug: low end of the 90% interval</source>
   <translation>Terreno limpio excavado: extremo inferior del intervalo del 90%</translation>
  </message>
  <message>
   <source>Clean ground dug: high end of the 90% interval</source>
   <translation>Terreno limpio excavado: extremo superior del intervalo del 90%</translation>
  </message>
  <message>
   <source>Area or volume left</source>
   <translation>Área o volumen restante</translation>
  </message>
  <message>
   <source>Left: low end of the 90% interval</source>
   <translation>Restante: extremo inferior del intervalo del 90%</translation>
  </message>
  <message>
   <source>Left: high end of the 90% interval</source>
   <translation>Restante: extremo superior del intervalo del 90%</translation>
  </message>
  <message>
   <source>Left, in percent</source>
   <translation>Restante, en porcentaje</translation>
  </message>
  <message>
   <source>Cost ratio used</source>
   <translation>Cociente de costos utilizado</translation>
  </message>
  <message>
   <source>Where to sample next</source>
   <translation>Dónde seguir muestreando</translation>
  </message>
  <message>
   <source>Ranks the places where new samples would tell the most, and says whether they are worth taking. In 3D each place is a vertical hole.</source>
   <translation>Ordena los lugares donde nuevas muestras aportarían más información, e indica si vale la pena tomarlas. En 3D cada lugar es un sondeo vertical.</translation>
  </message>
  <message>
   <source>With a threshold, such as a legal limit or a cut-off grade, the places leave the least ground on the wrong side of it. Without one, they lower the variance of the whole map.</source>
   <translation>Con un umbral, como un límite legal o una ley de corte, los lugares dejan el mínimo de terreno en el lado equivocado de este. Sin él, reducen la varianza de todo el mapa.</translation>
  </message>
  <message>
   <source>It uses the same model as Kriging, and takes all its options.</source>
   <translation>Usa el mismo modelo que Kriging y admite todas sus opciones.</translation>
  </message>
  <message>
   <source>Threshold, such as a legal limit</source>
   <translation>Umbral, como un límite legal</translation>
  </message>
  <message>
   <source>In the data's units. Without it, the places lower the variance of the map.</source>
   <translation>En las unidades de los datos. Si se omite, los lugares reducen la varianza del mapa.</translation>
  </message>
  <message>
   <source>Number of places</source>
   <translation>Número de lugares</translation>
  </message>
  <message>
   <source>How many new samples, or in 3D holes, to place.</source>
   <translation>Cuántas muestras nuevas, o sondeos en 3D, hay que situar.</translation>
  </message>
  <message>
   <source>Where one can sample</source>
   <translation>Dónde se puede muestrear</translation>
  </message>
  <message>
   <source>Polygons of the ground that can be reached, or points to choose from. By default the whole map.</source>
   <translation>Polígonos del terreno accesible, o puntos entre los que elegir. Por defecto, todo el mapa.</translation>
  </message>
  <message>
   <source>Places to sample</source>
   <translation>Lugares que muestrear</translation>
  </message>
  <message>
   <source>Points by rank, with their coordinates, and the share of the ground that is expected to be misjudged after each.</source>
   <translation>Puntos por orden de prioridad, con sus coordenadas y la proporción del terreno que se espera clasificar mal después de cada uno.</translation>
  </message>
  <message>
   <source>Whether more samples help, the gain against their number, and a list for the field.</source>
   <translation>Si más muestras ayudan, la ganancia según su número y una lista para el trabajo de campo.</translation>
  </message>
  <message>
   <source>Share of the ground misjudged now</source>
   <translation>Proporción del terreno mal clasificado ahora</translation>
  </message>
  <message>
   <source>Whether more samples help</source>
   <translation>Si más muestras ayudan</translation>
  </message>
  <message>
   <source>{name}: where to sample next</source>
   <translation>{name}: dónde seguir muestreando</translation>
  </message>
  <message>
   <source>CANDIDATES holds lines. Buffer them to polygons, or give points along them.</source>
   <translation>CANDIDATES contiene líneas. Conviértalas en polígonos con un búfer, o indique puntos a lo largo de ellas.</translation>
  </message>
  <message>
   <source>geostatistics,simulation,kriging,uncertainty,interpolation</source>
   <translation>geoestadística,simulación,kriging,incertidumbre,interpolación</translation>
  </message>
  <message>
   <source>The computer ran out of memory. Use a larger CELL_SIZE or fewer THREADS, or close other programs.</source>
   <translation>El equipo se quedó sin memoria. Aumente CELL_SIZE, reduzca THREADS o cierre otros programas.</translation>
  </message>
  <message>
   <source>There is no parameter {name}. Did you mean {closest}?</source>
   <translation>No existe el parámetro {name}. ¿Quiso decir {closest}?</translation>
  </message>
  <message>
   <source>{name} is '{path}', which QGIS cannot open as a vector layer.</source>
   <translation>{name} es '{path}', que QGIS no puede abrir como capa vectorial.</translation>
  </message>
  <message>
   <source>Parameters</source>
   <translation>Parámetros</translation>
  </message>
  <message>
   <source>Outputs</source>
   <translation>Salidas</translation>
  </message>
  <message>
   <source>Advanced parameters</source>
   <translation>Parámetros avanzados</translation>
  </message>
  <message>
   <source>The manual, in English</source>
   <translation>El manual, en inglés</translation>
  </message>
  <message>
   <source>From a laboratory's file to where to dig and where to sample next. Give the file, the boundary, a substance and its limit. To pick an AGS4 file, a table or a workbook, use the button beside the first box.</source>
   <translation>Del archivo de un laboratorio a dónde excavar y dónde seguir muestreando. Indique el archivo, el perímetro, una sustancia y su límite. Para elegir un archivo AGS4, una tabla o un libro de cálculo, use el botón junto a la primera casilla.</translation>
  </message>
  <message>
   <source>Read the four reports in the Results Viewer: each opens with its answer. Samples of several depths give a run in 3D, whose maps show the top level.</source>
   <translation>Lea los cuatro informes en el Visor de resultados: cada uno empieza por su respuesta. Con muestras de varias profundidades la ejecución es en 3D, y sus mapas muestran el nivel superior.</translation>
  </message>
  <message>
   <source>For the cost of leaving, divide what it would cost to deal with missed ground later by what it costs to dig it now. At 5, ground is dug from a chance of about one in five.</source>
   <translation>Para el costo de dejar, divida lo que costaría ocuparse más tarde del terreno pasado por alto entre lo que cuesta excavarlo ahora. Con 5, se excava a partir de una probabilidad aproximada de uno entre cinco.</translation>
  </message>
  <message>
   <source>If the file needs more choices, such as its matrix or the roles of its columns, run Prepare samples first, and give its layer as the results.</source>
   <translation>Si el archivo necesita más opciones, como su matriz o las funciones de sus columnas, ejecute antes «Preparar muestras» e indique su capa como resultados.</translation>
  </message>
  <message>
   <source>Assess a site</source>
   <translation>Evaluar un sitio</translation>
  </message>
  <message>
   <source>Contamination risk by zone</source>
   <translation>Riesgo de contaminación por zona</translation>
  </message>
  <message>
   <source>Fits a variogram to the samples, simulates over the zones, and gives each zone's chance of exceeding the threshold.</source>
   <translation>Ajusta un variograma a las muestras, simula sobre las zonas y da la probabilidad de que cada zona supere el umbral.</translation>
  </message>
  <message>
   <source>Simulation checked for accuracy</source>
   <translation>Simulación con control de exactitud</translation>
  </message>
  <message>
   <source>Finds the cheapest settings whose error is within the tolerance, and simulates with them.</source>
   <translation>Busca los ajustes menos costosos cuyo error está dentro de la tolerancia y simula con ellos.</translation>
  </message>
  <message>
   <source>Grades within simulated rock types</source>
   <translation>Leyes dentro de tipos de roca simulados</translation>
  </message>
  <message>
   <source>Simulates the rock types, and then the values within each realization of them.</source>
   <translation>Simula los tipos de roca y después los valores dentro de cada una de sus realizaciones.</translation>
  </message>
  <message>
   <source>Chance of steep slopes</source>
   <translation>Probabilidad de pendientes fuertes</translation>
  </message>
  <message>
   <source>Simulates the error of an elevation model from check points, and gives each cell's chance that its true slope exceeds a limit. Heights must have the unit of the map.</source>
   <translation>Simula el error de un modelo de elevaciones a partir de puntos de control, y da la probabilidad de que la pendiente real de cada celda supere un límite. Las alturas deben tener la unidad del mapa.</translation>
  </message>
  <message>
   <source>Samples</source>
   <translation>Muestras</translation>
  </message>
  <message>
   <source>Boundary of the area</source>
   <translation>Perímetro del área</translation>
  </message>
  <message>
   <source>Rock type field</source>
   <translation>Campo del tipo de roca</translation>
  </message>
  <message>
   <source>Rock types</source>
   <translation>Tipos de roca</translation>
  </message>
  <message>
   <source>Check points</source>
   <translation>Puntos de control</translation>
  </message>
  <message>
   <source>Elevation model</source>
   <translation>Modelo de elevaciones</translation>
  </message>
  <message>
   <source>Slope limit, in degrees</source>
   <translation>Límite de pendiente, en grados</translation>
  </message>
  <message>
   <source>Threshold</source>
   <translation>Umbral</translation>
  </message>
  <message>
   <source>Cell size</source>
   <translation>Tamaño de celda</translation>
  </message>
  <message>
   <source>Random seed</source>
   <translation>Semilla aleatoria</translation>
  </message>
  <message>
   <source>Tolerance for η</source>
   <translation>Tolerancia para η</translation>
  </message>
  <message>
   <source>Report</source>
   <translation>Informe</translation>
  </message>
  <message>
   <source>Laboratory's results</source>
   <translation>Resultados del laboratorio</translation>
  </message>
  <message>
   <source>Boundary of the site</source>
   <translation>Perímetro del sitio</translation>
  </message>
  <message>
   <source>Substance, such as Lead</source>
   <translation>Sustancia, como Lead (plomo)</translation>
  </message>
  <message>
   <source>Limit, such as 200</source>
   <translation>Límite, como 200</translation>
  </message>
  <message>
   <source>Its unit, if not the file's</source>
   <translation>Su unidad, si no es la del archivo</translation>
  </message>
  <message>
   <source>Locations, if in another table</source>
   <translation>Ubicaciones, si están en otra tabla</translation>
  </message>
  <message>
   <source>CRS, if not the boundary's</source>
   <translation>SRC, si no es el del perímetro</translation>
  </message>
  <message>
   <source>Cost of leaving, over that of digging</source>
   <translation>Cociente entre el costo de dejar y el de excavar</translation>
  </message>
  <message>
   <source>Number of new places to sample</source>
   <translation>Número de lugares nuevos que muestrear</translation>
  </message>
  <message>
   <source>Chance of exceeding the limit</source>
   <translation>Probabilidad de superar el límite</translation>
  </message>
  <message>
   <source>Ground beyond the samples</source>
   <translation>Terreno más allá de las muestras</translation>
  </message>
  <message>
   <source>Next samples</source>
   <translation>Próximas muestras</translation>
  </message>
  <message>
   <source>Report 1: what the samples show</source>
   <translation>Informe 1: qué indican las muestras</translation>
  </message>
  <message>
   <source>Report 2: how much is above the limit</source>
   <translation>Informe 2: cuánto supera el límite</translation>
  </message>
  <message>
   <source>Report 3: where to dig</source>
   <translation>Informe 3: dónde excavar</translation>
  </message>
  <message>
   <source>Report 4: where to sample next</source>
   <translation>Informe 4: dónde seguir muestreando</translation>
  </message>
  <message>
   <source>Choose a layer or a file</source>
   <translation>Elija una capa o un archivo</translation>
  </message>
  <message>
   <source>Choose the laboratory's results: a layer from the list, or a file with the … button beside it.</source>
   <translation>Elija los resultados del laboratorio: una capa de la lista, o un archivo con el botón … que hay a su lado.</translation>
  </message>
  <message>
   <source>Give the limit, THRESHOLD, as a bare number such as 200 or 0.5. Any unit goes in UNIT, below it.</source>
   <translation>Indique el límite, THRESHOLD, solo como número, por ejemplo 200 o 0.5. La unidad, si la hay, va en UNIT, debajo.</translation>
  </message>
  <message>
   <source>Ready-made models</source>
   <translation>Modelos listos para usar</translation>
  </message>
  <message>
   <source>condsim: geostatistical conditional simulation</source>
   <translation>condsim: simulación condicional geoestadística</translation>
  </message>
  <message>
   <source>A Float32 GeoTIFF with a band for each realization, and the seed, variogram and settings in its metadata.</source>
   <translation>Un GeoTIFF Float32 con una banda por realización, y con la semilla, el variograma y los ajustes en sus metadatos.</translation>
  </message>
  <message>
   <source>What was chosen and why, with maps and checks of the histogram and the variogram.</source>
   <translation>Qué se eligió y por qué, con mapas y comprobaciones del histograma y del variograma.</translation>
  </message>
  <message>
   <source>1. Prepare</source>
   <translation>1. Preparar</translation>
  </message>
  <message>
   <source>2. Simulate</source>
   <translation>2. Simular</translation>
  </message>
  <message>
   <source>3. Analyse</source>
   <translation>3. Analizar</translation>
  </message>
  <message>
   <source>4. Decide</source>
   <translation>4. Decidir</translation>
  </message>
  <message>
   <source>In the dialog, {labels}.</source>
   <translation>En el diálogo, {labels}.</translation>
  </message>
  <message>
   <source> of {algorithm}</source>
   <translation> de «{algorithm}»</translation>
  </message>
  <message>
   <source>, where {number} is "{option}"</source>
   <translation>, donde {number} es «{option}»</translation>
  </message>
  <message>
   <source>{name} is "{label}"</source>
   <translation>{name} es «{label}»</translation>
  </message>
  <message>
   <source>Variogram of {name}</source>
   <translation>Variograma de {name}</translation>
  </message>
  <message>
   <source>fitted to the samples</source>
   <translation>ajustado a las muestras</translation>
  </message>
  <message>
   <source>Fit</source>
   <translation>Ajustar</translation>
  </message>
  <message>
   <source>This plot is of the values themselves. With these parameters the run models what a trend or the rock types leave unexplained, so a variogram from here may not suit it. Leave the text empty, and the run fits its own.</source>
   <translation>Este gráfico es de los propios valores. Con estos parámetros, la ejecución modela lo que una tendencia o los tipos de roca dejan sin explicar, así que un variograma obtenido aquí puede no servirle. Deje el texto vacío y la ejecución ajustará el suyo.</translation>
  </message>
  <message>
   <source>Fitting…</source>
   <translation>Ajustando…</translation>
  </message>
  <message>
   <source>Choose the samples and the value field first.</source>
   <translation>Elija primero las muestras y el campo de valores.</translation>
  </message>
  <message>
   <source>major range</source>
   <translation>alcance mayor</translation>
  </message>
  <message>
   <source>minor range</source>
   <translation>alcance menor</translation>
  </message>
  <message>
   <source>vertical range</source>
   <translation>alcance vertical</translation>
  </message>
  <message>
   <source>azimuth</source>
   <translation>azimut</translation>
  </message>
  <message>
   <source>dip</source>
   <translation>buzamiento</translation>
  </message>
  <message>
   <source>plunge</source>
   <translation>giro</translation>
  </message>
  <message>
   <source>sill</source>
   <translation>meseta</translation>
  </message>
  <message>
   <source>nugget</source>
   <translation>pepita</translation>
  </message>
  <message>
   <source>Choose…</source>
   <translation>Elegir…</translation>
  </message>
  <message>
   <source>Edit…</source>
   <translation>Editar…</translation>
  </message>
  <message>
   <source>There is no value here.</source>
   <translation>Aquí no hay valor.</translation>
  </message>
  <message>
   <source>This realization: {value}. Mean: {mean}. 90% interval: {low} to {high}.</source>
   <translation>Esta realización: {value}. Media: {mean}. Intervalo del 90%: de {low} a {high}.</translation>
  </message>
  <message>
   <source>Chance of exceeding {threshold:g}: {share:.0%}</source>
   <translation>Probabilidad de superar {threshold:g}: {share:.0%}</translation>
  </message>
  <message>
   <source>{count} realizations have no value here, and are left out.</source>
   <translation>{count} realizaciones no tienen valor aquí y se omiten.</translation>
  </message>
  <message>
   <source>realizations</source>
   <translation>realizaciones</translation>
  </message>
  <message>
   <source>distance</source>
   <translation>distancia</translation>
  </message>
  <message>
   <source>Explore realizations</source>
   <translation>Explorar realizaciones</translation>
  </message>
  <message>
   <source>Play</source>
   <translation>Reproducir</translation>
  </message>
  <message>
   <source>Click a cell, or drag a section</source>
   <translation>Pulse una celda o trace una sección</translation>
  </message>
  <message>
   <source>Pause</source>
   <translation>Pausar</translation>
  </message>
  <message>
   <source>Realization {number} of {count}</source>
   <translation>Realización {number} de {count}</translation>
  </message>
  <message>
   <source>Level {number} of {count}, at a depth of {depth:g}</source>
   <translation>Nivel {number} de {count}, a una profundidad de {depth:g}</translation>
  </message>
  <message>
   <source>Level {number} of {count}, at a height of {height:g}</source>
   <translation>Nivel {number} de {count}, a una altura de {height:g}</translation>
  </message>
  <message>
   <source>The section from where the line starts to where it ends.</source>
   <translation>La sección desde el inicio de la línea hasta su final.</translation>
  </message>
  <message>
   <source>Choose a stack: a raster file with a realization in each band.</source>
   <translation>Elija una pila: un archivo ráster con una realización en cada banda.</translation>
  </message>
  <message>
   <source>A model's file…</source>
   <translation>Archivo de un modelo…</translation>
  </message>
  <message>
   <source>Choose the realizations and the algorithm first.</source>
   <translation>Elija primero las realizaciones y el algoritmo.</translation>
  </message>
  <message>
   <source>Use these parameters</source>
   <translation>Usar estos parámetros</translation>
  </message>
  <message>
   <source>The realizations take the place of the stack, and the outputs here are ignored.</source>
   <translation>Las realizaciones ocupan el lugar de la pila, y las salidas de aquí se ignoran.</translation>
  </message>
  <message>
   <source>The parameters typed earlier are not shown here. Close this form to keep them. {reason}</source>
   <translation>Los parámetros escritos antes no se muestran aquí. Cierre este formulario para conservarlos. {reason}</translation>
  </message>
  <message>
   <source>Check the value of: {name}</source>
   <translation>Compruebe el valor de: {name}</translation>
  </message>
  <message>
   <source>A value is missing or wrong. Check the form.</source>
   <translation>Falta un valor o es incorrecto. Revise el formulario.</translation>
  </message>
  <message>
   <source>'{name}' must be a plain value or a whole layer here. Put expressions and selections in a model.</source>
   <translation>'{name}' debe ser aquí un valor simple o una capa entera. Ponga las expresiones y selecciones en un modelo.</translation>
  </message>
  <message>
   <source>Site boundary</source>
   <translation>Perímetro del sitio</translation>
  </message>
  <message>
   <source>Meuse samples</source>
   <translation>Meuse: muestras</translation>
  </message>
  <message>
   <source>Meuse study area</source>
   <translation>Meuse: área de estudio</translation>
  </message>
  <message>
   <source>Meuse soil type</source>
   <translation>Meuse: tipo de suelo</translation>
  </message>
  <message>
   <source>Meuse distance to the river</source>
   <translation>Meuse: distancia al río</translation>
  </message>
  <message>
   <source>Section line</source>
   <translation>Línea de sección</translation>
  </message>
  <message>
   <source>Assays</source>
   <translation>Ensayos</translation>
  </message>
  <message>
   <source>Surveys</source>
   <translation>Mediciones de desviación</translation>
  </message>
  <message>
   <source>Ground</source>
   <translation>Terreno</translation>
  </message>
  <message>
   <source>Lease</source>
   <translation>Concesión</translation>
  </message>
  <message>
   <source>Collars</source>
   <translation>Bocas</translation>
  </message>
  <message>
   <source>Open a table of samples</source>
   <translation>Abrir una tabla de muestras</translation>
  </message>
  <message>
   <source>Tables</source>
   <translation>Tablas</translation>
  </message>
  <message>
   <source>MASK encloses no area. Give the polygon of the site.</source>
   <translation>MASK no encierra ningún área. Indique el polígono del sitio.</translation>
  </message>
  <message>
   <source>Check that MASK is this site's boundary, and give the CRS of the file's coordinates.</source>
   <translation>Compruebe que MASK es el perímetro de este sitio, e indique el CRS de las coordenadas del archivo.</translation>
  </message>
  <message>
   <source>They were taken to be in {crs}.</source>
   <translation>Se supuso que estaban en {crs}.</translation>
  </message>
  <message>
   <source>No sampled place lies within MASK.</source>
   <translation>Ningún lugar muestreado está dentro de MASK.</translation>
  </message>
  <message>
   <source>{outside} of the {count} sampled places lie outside MASK. They still inform the ground near them.</source>
   <translation>{outside} de los {count} lugares muestreados están fuera de MASK. Aun así informan sobre el terreno cercano.</translation>
  </message>
  <message>
   <source>CAP has '{text}'. Give a number with a decimal point, or one for each field, as in 'Au=30;Ag=200'.</source>
   <translation>CAP contiene '{text}'. Indique un número con punto decimal, o uno por campo, como en 'Au=30;Ag=200'.</translation>
  </message>
  <message>
   <source>Longitude and latitude are projected to {crs}. Cell sizes and ranges are in metres.</source>
   <translation>La longitud y la latitud se proyectan a {crs}. Los tamaños de celda y los alcances están en metros.</translation>
  </message>
  <message>
   <source>{name} has no CRS, and is taken to be in {crs}.</source>
   <translation>{name} no tiene SRC; se supone que está en {crs}.</translation>
  </message>
  <message>
   <source>INPUT lies outside the area of {crs}, but inside it with x and y swapped, so the map may be mirrored and misplaced. If its X is the northing, give the easting as X_FIELD and the northing as Y_FIELD.</source>
   <translation>INPUT queda fuera del área de {crs}, pero dentro si se intercambian x e y, así que el mapa puede estar reflejado y mal situado. Si su X es la coordenada norte, indique la coordenada este como X_FIELD y la norte como Y_FIELD.</translation>
  </message>
  <message>
   <source>The coordinates of INPUT look like degrees, but its CRS is not geographic. If they are degrees, all distances and areas are wrong: assign the layer EPSG:4326.</source>
   <translation>Las coordenadas de INPUT parecen grados, pero su SRC no es geográfico. Si son grados, todas las distancias y áreas son erróneas: asigne EPSG:4326 a la capa.</translation>
  </message>
  <message>
   <source>CRS is not known to QGIS. Give a code such as EPSG:28992.</source>
   <translation>QGIS no reconoce el valor de CRS. Indique un código como EPSG:28992.</translation>
  </message>
  <message>
   <source>{crs} is geocentric, not a map projection. Set CRS to a projected one.</source>
   <translation>{crs} es geocéntrico, no una proyección cartográfica. Indique en CRS uno proyectado.</translation>
  </message>
  <message>
   <source>{name} is taken to be in {crs}, but its coordinates are not degrees. Give it its true CRS.</source>
   <translation>Se supone que {name} está en {crs}, pero sus coordenadas no son grados. Asígnele su verdadero SRC.</translation>
  </message>
  <message>
   <source>The coordinates of {name} state no CRS, and are taken to be in that of MASK, {crs}.</source>
   <translation>Las coordenadas de {name} no indican SRC; se supone que están en el de MASK, {crs}.</translation>
  </message>
  <message>
   <source>The coordinates of {name} have no CRS, so the samples may not lie on other maps. Give CRS.</source>
   <translation>Las coordenadas de {name} no tienen SRC, así que las muestras pueden no coincidir con otros mapas. Indique CRS.</translation>
  </message>
  <message>
   <source>The places are projected from {source} to {target}.</source>
   <translation>Las posiciones se proyectan de {source} a {target}.</translation>
  </message>
  <message>
   <source>The coordinates of {name} are too large for the degrees of {crs}. Give their projected CRS.</source>
   <translation>Las coordenadas de {name} son demasiado grandes para los grados de {crs}. Indique su SRC proyectado.</translation>
  </message>
  <message>
   <source>COLUMNS has '{text}'. Give each column's name and its role, as in 'Befund=value;Notes=none'.</source>
   <translation>COLUMNS contiene '{text}'. Indique el nombre de cada columna y su función, como en 'Befund=value;Notes=none'.</translation>
  </message>
  <message>
   <source>{name} is missing. Give a file or a layer.</source>
   <translation>Falta {name}. Indique un archivo o una capa.</translation>
  </message>
  <message>
   <source>{name} has features of several points, so their place is unclear. Give one point for each.</source>
   <translation>{name} tiene objetos de varios puntos, así que su posición no está clara. Indique un solo punto para cada uno.</translation>
  </message>
  <message>
   <source>{name} has no polygons. Give a polygon layer, and check its filter and selection.</source>
   <translation>{name} no tiene polígonos. Indique una capa de polígonos y revise su filtro y su selección.</translation>
  </message>
  <message>
   <source>{name} must name one of the variables in its file. Give one of: {choices}</source>
   <translation>{name} debe nombrar una de las variables de su archivo. Indique una de estas: {choices}</translation>
  </message>
  <message>
   <source>{name} is '{path}', which GDAL cannot read as a raster. Give a raster file, such as a GeoTIFF.</source>
   <translation>{name} es '{path}', que GDAL no puede leer como ráster. Indique un archivo ráster, como un GeoTIFF.</translation>
  </message>
  <message>
   <source>{name} is missing. Give a point layer.</source>
   <translation>Falta {name}. Indique una capa de puntos.</translation>
  </message>
  <message>
   <source>QGIS has missed the header of {name}, which a filter or a selection leaves out. Clear the filter or the selection.</source>
   <translation>QGIS no ha reconocido el encabezado de {name}, que un filtro o una selección deja fuera. Quite el filtro o la selección.</translation>
  </message>
  <message>
   <source>{name} is filtered, edited or joined, so it is read without its cells' formats. One that shows &lt;0.5 or 50% by its format alone counts as 0.5, and hidden rows count too. To avoid that, give the file.</source>
   <translation>{name} tiene filtros, ediciones o uniones, así que se lee sin los formatos de sus celdas. Una celda que muestre &lt;0.5 o 50% solo por su formato cuenta como 0.5, y las filas ocultas también cuentan. Para evitarlo, indique el archivo.</translation>
  </message>
  <message>
   <source>The fields of {name} have names such as '{example}'. If QGIS took the first sample for the header, that sample is left out. Give the file itself, or add it again without a header.</source>
   <translation>Los campos de {name} tienen nombres como '{example}'. Si QGIS tomó la primera muestra por el encabezado, esa muestra se omite. Indique el propio archivo, o añádalo de nuevo sin encabezado.</translation>
  </message>
  <message>
   <source>{count} features have several points, and each point takes the feature's value.</source>
   <translation>{count} objetos tienen varios puntos, y cada punto toma el valor de su objeto.</translation>
  </message>
  <message>
   <source>{name} has no features. Check its filter and selection.</source>
   <translation>{name} no tiene objetos. Revise su filtro y su selección.</translation>
  </message>
  <message>
   <source>The points of {name} have no Z. Turn Z_AS_VALUE off, and give FIELD.</source>
   <translation>Los puntos de {name} no tienen Z. Desactive Z_AS_VALUE e indique FIELD.</translation>
  </message>
  <message>
   <source>{name} holds lines or polygons. Give a point layer, such as their centroids.</source>
   <translation>{name} contiene líneas o polígonos. Indique una capa de puntos, por ejemplo sus centroides.</translation>
  </message>
  <message>
   <source>{name} cannot be projected from {source} to {target}. Check that layer's CRS.</source>
   <translation>No se puede proyectar {name} de {source} a {target}. Revise el SRC de esa capa.</translation>
  </message>
  <message>
   <source>INPUT and FIELD go together. Give both; or for the Z of the points, Z_AS_VALUE in place of FIELD.</source>
   <translation>INPUT y FIELD van juntos. Indique ambos; o, para la Z de los puntos, Z_AS_VALUE en lugar de FIELD.</translation>
  </message>
  <message>
   <source>'{name}' holds names, not numbers. To simulate such classes, use the algorithm categories.</source>
   <translation>'{name}' contiene nombres, no números. Para simular esas clases, use el algoritmo categories.</translation>
  </message>
  <message>
   <source>No feature of INPUT has a location. Check its geometries, or its coordinates.</source>
   <translation>Ningún objeto de INPUT tiene ubicación. Revise sus geometrías o sus coordenadas.</translation>
  </message>
  <message>
   <source>RELATIVE_ERROR is {value:g}. Give a percentage from 0 to {most:g}, such as 20.</source>
   <translation>RELATIVE_ERROR es {value:g}. Indique un porcentaje de 0 a {most:g}, como 20.</translation>
  </message>
  <message>
   <source>RELATIVE_ERROR is in percent, so the error is only {value:g}%. For {meant:g}%, give {meant:g}.</source>
   <translation>RELATIVE_ERROR se expresa en porcentaje, así que el error es solo del {value:g}%. Para un {meant:g}%, indique {meant:g}.</translation>
  </message>
  <message>
   <source>{layer} has no field '{field}', so {kind} does not apply to its samples. If that field has another name there, give it as {parameter}.</source>
   <translation>{layer} no tiene el campo '{field}', así que {kind} no se aplica a sus muestras. Si ese campo tiene allí otro nombre, indíquelo como {parameter}.</translation>
  </message>
  <message>
   <source>Without samples there is no default grid. Give INPUT and FIELD, or an EXTENT, a TEMPLATE or a MASK.</source>
   <translation>Sin muestras no hay cuadrícula predeterminada. Indique INPUT y FIELD, o bien EXTENT, TEMPLATE o MASK.</translation>
  </message>
  <message>
   <source>TEMPLATE is in another CRS, so the grid covers it with cells of {size:g}.</source>
   <translation>TEMPLATE está en otro SRC, así que la cuadrícula lo cubre con celdas de {size:g}.</translation>
  </message>
  <message>
   <source>MASK holds the centre of no cell of {size:g}. Give a smaller CELL_SIZE, or a larger MASK.</source>
   <translation>MASK no contiene el centro de ninguna celda de {size:g}. Indique un CELL_SIZE menor o una MASK mayor.</translation>
  </message>
  <message>
   <source>No cell is left to simulate, since MASK lies outside the grid. Check EXTENT, and each CRS.</source>
   <translation>No queda ninguna celda que simular, pues MASK está fuera de la cuadrícula. Revise EXTENT y cada SRC.</translation>
  </message>
  <message>
   <source>LINE has no line. Give a line layer, and check its filter and selection.</source>
   <translation>LINE no tiene ninguna línea. Indique una capa de líneas y revise su filtro y su selección.</translation>
  </message>
  <message>
   <source>LINE has {count} separate lines, and a section follows one. Select it, and use the selection only.</source>
   <translation>LINE tiene {count} líneas separadas, y una sección sigue solo una. Selecciónela y use solo la selección.</translation>
  </message>
  <message>
   <source>The samples are drawn without their values. To colour them, give FIELD.</source>
   <translation>Las muestras se dibujan sin sus valores. Para colorearlas, indique FIELD.</translation>
  </message>
  <message>
   <source>The samples are coloured by '{name}', on the scale of the section.</source>
   <translation>Las muestras se colorean según '{name}', con la escala de la sección.</translation>
  </message>
  <message>
   <source>Z_FIELD and DEPTH_FIELD both place the samples. Give one of them.</source>
   <translation>Tanto Z_FIELD como DEPTH_FIELD sitúan las muestras. Indique solo uno.</translation>
  </message>
  <message>
   <source>INPUT is in depths, and those of SAMPLES are unknown. Give DEPTH_FIELD.</source>
   <translation>INPUT está en profundidades, y se desconocen las de SAMPLES. Indique DEPTH_FIELD.</translation>
  </message>
  <message>
   <source>INPUT is in heights, and those of SAMPLES are unknown. Give Z_FIELD.</source>
   <translation>INPUT está en cotas, y se desconocen las de SAMPLES. Indique Z_FIELD.</translation>
  </message>
  <message>
   <source>{name} is {value}. Give a whole number of {least} or more.</source>
   <translation>{name} es {value}. Indique un número entero mayor o igual que {least}.</translation>
  </message>
  <message>
   <source>{name} is '{text}'. Give numbers separated by commas, such as '10,50,90'.</source>
   <translation>{name} es '{text}'. Indique números separados por comas, como '10,50,90'.</translation>
  </message>
  <message>
   <source>{name} cannot be opened as a vector layer. Check its path.</source>
   <translation>No se puede abrir {name} como capa vectorial. Revise su ruta.</translation>
  </message>
  <message>
   <source>{name} names no raster file or layer. Check its path.</source>
   <translation>{name} no nombra ningún archivo ni capa ráster. Revise su ruta.</translation>
  </message>
  <message>
   <source>{name} is not a raster file, but a '{kind}' layer. Save it as a GeoTIFF, and use that.</source>
   <translation>{name} no es un archivo ráster, sino una capa '{kind}'. Guárdela como GeoTIFF y use ese archivo.</translation>
  </message>
  <message>
   <source>The NoData value of {name} is turned off in QGIS, but cells with that value still count as empty here. To use them, remove the NoData value from the file.</source>
   <translation>El valor sin datos de {name} está desactivado en QGIS, pero aquí las celdas con ese valor siguen contando como vacías. Para usarlas, quite del archivo el valor sin datos.</translation>
  </message>
  <message>
   <source>The samples are of several depths, but the run is in 2D, so it mixes them all. Give {switch} to work in 3D, or filter the layer to one depth.</source>
   <translation>Las muestras son de varias profundidades, pero la ejecución es en 2D, así que las mezcla todas. Indique {switch} para trabajar en 3D, o filtre la capa a una sola profundidad.</translation>
  </message>
  <message>
   <source>The points of {name} have no heights or depths. Give Z_FIELD or DEPTH_FIELD, or work in 2D.</source>
   <translation>Los puntos de {name} no tienen cotas ni profundidades. Indique Z_FIELD o DEPTH_FIELD, o trabaje en 2D.</translation>
  </message>
  <message>
   <source>'{field}' is measured along the hole, and is a depth only where that is vertical. Leave DEPTH_FIELD and DEPTH_TO_FIELD out to use the true heights.</source>
   <translation>'{field}' se mide a lo largo del sondeo, y solo es una profundidad donde este es vertical. Omita DEPTH_FIELD y DEPTH_TO_FIELD para usar las cotas reales.</translation>
  </message>
  <message>
   <source>The depths of {name} are taken from 'depth_from' and 'depth_to'.</source>
   <translation>Las profundidades de {name} se toman de 'depth_from' y 'depth_to'.</translation>
  </message>
  <message>
   <source>The depths of {name} are taken from 'depth'.</source>
   <translation>Las profundidades de {name} se toman de 'depth'.</translation>
  </message>
  <message>
   <source>The heights of {name} are taken from 'z'.</source>
   <translation>Las cotas de {name} se toman de 'z'.</translation>
  </message>
  <message>
   <source>The heights of {name} are the Z of its points.</source>
   <translation>Las cotas de {name} son la Z de sus puntos.</translation>
  </message>
  <message>
   <source>The run is in depths below the ground. An interval stands at its middle.</source>
   <translation>La ejecución usa profundidades bajo el terreno. Cada intervalo se sitúa en su centro.</translation>
  </message>
  <message>
   <source>One of INPUT and {name} has depths and the other heights. Give GROUND, which turns one into the other, or give both layers the same fields.</source>
   <translation>De INPUT y {name}, uno tiene profundidades y el otro cotas. Indique GROUND, que convierte unas en otras, o dé a ambas capas los mismos campos.</translation>
  </message>
  <message>
   <source>The points of {name} are placed by the height of the ground.</source>
   <translation>Los puntos de {name} se sitúan según la cota del terreno.</translation>
  </message>
  <message>
   <source>GROUND has no value at {count} points of {name}, which are left out. Give a GROUND that covers them.</source>
   <translation>GROUND no tiene valor en {count} puntos de {name}, que se omiten. Indique un GROUND que los cubra.</translation>
  </message>
  <message>
   <source>The heights of {name} are taken to have the samples' unit.</source>
   <translation>Se supone que las alturas de {name} tienen la unidad de las muestras.</translation>
  </message>
  <message>
   <source>{count} points of {name} lie above the ground, and get no values. Check their heights, and GROUND.</source>
   <translation>{count} puntos de {name} están por encima del terreno y no reciben valores. Revise sus cotas y GROUND.</translation>
  </message>
  <message>
   <source>The ground is not known at every point, so the output's Z is minus the depth.</source>
   <translation>El terreno no se conoce en todos los puntos, así que la Z de la salida es la profundidad con signo negativo.</translation>
  </message>
  <message>
   <source>The heights of the ground are multiplied by {factor:.6g}, into the unit of the map.</source>
   <translation>Las cotas del terreno se multiplican por {factor:.6g} para pasarlas a la unidad del mapa.</translation>
  </message>
  <message>
   <source>Without GROUND, the surface is interpolated from the samples' field 'ground'. It places sections and exports, and changes no value.</source>
   <translation>Sin GROUND, la superficie se interpola a partir del campo 'ground' de las muestras. Sitúa las secciones y las exportaciones, y no cambia ningún valor.</translation>
  </message>
  <message>
   <source>A 3D grid without samples needs Z_MIN and Z_MAX. Give both.</source>
   <translation>Una cuadrícula 3D sin muestras necesita Z_MIN y Z_MAX. Indique ambos.</translation>
  </message>
  <message>
   <source>With depths, Z_MIN and Z_MAX count down from the ground. Give depths such as 0 and 2.</source>
   <translation>Con profundidades, Z_MIN y Z_MAX se cuentan hacia abajo desde el terreno. Indique profundidades como 0 y 2.</translation>
  </message>
  <message>
   <source>The {count} levels run from a depth of {least:g} to {greatest:g}, in the unit of the map.</source>
   <translation>Los {count} niveles van de una profundidad de {least:g} a {greatest:g}, en la unidad del mapa.</translation>
  </message>
  <message>
   <source>The levels begin at the highest ground, {top:g}. Z_MAX changes this.</source>
   <translation>Los niveles empiezan en el punto más alto del terreno, {top:g}. Z_MAX lo cambia.</translation>
  </message>
  <message>
   <source>The heights of {name} state no unit, and are taken to be in the grid's, although the layer's CRS has another. If they are in that other unit, they are all wrongly scaled. Set Z_UNIT.</source>
   <translation>Las cotas de {name} no indican unidad y se suponen en la de la cuadrícula, aunque el SRC de la capa tiene otra. Si están en esa otra unidad, todas quedan mal escaladas. Indique Z_UNIT.</translation>
  </message>
  <message>
   <source>Heights are multiplied by {factor:.6g}, into the unit of the map; so are Z_MIN, Z_MAX and Z_STEP. Ranges and all results are in the unit of the map.</source>
   <translation>Las alturas se multiplican por {factor:.6g} para pasarlas a la unidad del mapa; también Z_MIN, Z_MAX y Z_STEP. Los alcances y todos los resultados están en la unidad del mapa.</translation>
  </message>
  <message>
   <source>The map has no CRS, and is taken to be in metres. If it is not, the heights are out of scale with it: set CRS.</source>
   <translation>El mapa no tiene SRC y se supone que está en metros. Si no es así, las cotas no están a su misma escala: indique CRS.</translation>
  </message>
  <message>
   <source>INPUT is in longitude and latitude, where cells have no single area. Warp it to a projected CRS first.</source>
   <translation>INPUT está en longitud y latitud, donde las celdas no tienen todas la misma área. Reproyéctelo antes a un SRC proyectado.</translation>
  </message>
  <message>
   <source>They are ordered</source>
   <translation>Están ordenadas</translation>
  </message>
  <message>
   <source>Each class then touches only its neighbours in sorted order, as strata or grades of drainage do.</source>
   <translation>Cada clase solo toca entonces a sus vecinas en el orden, como los estratos o los grados de drenaje.</translation>
  </message>
  <message>
   <source>Their order</source>
   <translation>Su orden</translation>
  </message>
  <message>
   <source>Their names, such as 'low, medium, high', if that is not their sorted order. It makes them ordered.</source>
   <translation>Sus nombres, como 'bajo, medio, alto', si ese no es su orden alfabético. Hace que estén ordenadas.</translation>
  </message>
  <message>
   <source>Proportions follow the height</source>
   <translation>Las proporciones siguen la altura</translation>
  </message>
  <message>
   <source>In 3D, let each class be commoner at the heights where the samples have more of it.</source>
   <translation>En 3D, cada clase es más frecuente a las alturas donde las muestras tienen más de ella.</translation>
  </message>
  <message>
   <source>Transform</source>
   <translation>Transformación</translation>
  </message>
  <message>
   <source>How values are made Gaussian. Normal scores reproduce any histogram.</source>
   <translation>Cómo se convierten los valores en gaussianos. Las puntuaciones normales reproducen cualquier histograma.</translation>
  </message>
  <message>
   <source>Normal scores</source>
   <translation>Puntuaciones normales</translation>
  </message>
  <message>
   <source>None</source>
   <translation>Ninguna</translation>
  </message>
  <message>
   <source>Logarithm</source>
   <translation>Logaritmo</translation>
  </message>
  <message>
   <source>Decluster</source>
   <translation>Desagrupar</translation>
  </message>
  <message>
   <source>Give clustered samples less weight in the histogram and the mean.</source>
   <translation>Da menos peso a las muestras agrupadas en el histograma y en la media.</translation>
  </message>
  <message>
   <source>Weight field</source>
   <translation>Campo de pesos</translation>
  </message>
  <message>
   <source>Your own declustering weights, in place of the automatic ones.</source>
   <translation>Sus propios pesos de desagrupamiento, en lugar de los automáticos.</translation>
  </message>
  <message>
   <source>Minimum</source>
   <translation>Mínimo</translation>
  </message>
  <message>
   <source>No result is lower. By default 0 if the name, the unit or the samples' shape is that of an amount; a number below zero overrules that. A known histogram ends just below the data.</source>
   <translation>Ningún resultado es menor. Por defecto, 0 si el nombre, la unidad o la forma de la distribución de las muestras son los de una cantidad; un número menor que cero prevalece sobre esto. Un histograma conocido termina justo por debajo de los datos.</translation>
  </message>
  <message>
   <source>Maximum</source>
   <translation>Máximo</translation>
  </message>
  <message>
   <source>No result is higher. By default the tail is open. A known histogram ends just above the data.</source>
   <translation>Ningún resultado es mayor. Por defecto la cola queda abierta. Un histograma conocido termina justo por encima de los datos.</translation>
  </message>
  <message>
   <source>Whole or rounded values</source>
   <translation>Valores enteros o redondeados</translation>
  </message>
  <message>
   <source>Counts give whole results. A rounded measurement, such as a height in whole metres, stands for all values that round to it. By default the samples decide, and the log says how.</source>
   <translation>Los conteos dan resultados enteros. Una medición redondeada, como una altura en metros enteros, representa todos los valores que se redondean a ella. Por defecto deciden las muestras, y el registro dice cómo.</translation>
  </message>
  <message>
   <source>Automatic</source>
   <translation>Automático</translation>
  </message>
  <message>
   <source>Counts</source>
   <translation>Conteos</translation>
  </message>
  <message>
   <source>Rounded measurements</source>
   <translation>Mediciones redondeadas</translation>
  </message>
  <message>
   <source>Exact measurements</source>
   <translation>Mediciones exactas</translation>
  </message>
  <message>
   <source>Take the samples' histogram as known</source>
   <translation>Tomar como conocido el histograma de las muestras</translation>
  </message>
  <message>
   <source>As classic SGS does. Areas and extremes then seem more certain than they are. By default the distribution is inferred, unless you give a reference, weights or a mean, or do not decluster.</source>
   <translation>Como hace la SGS clásica. Las áreas y los extremos parecen entonces más seguros de lo que son. Por defecto la distribución se infiere, salvo que indique una referencia, pesos o una media, o no desagrupe.</translation>
  </message>
  <message>
   <source>Reference table</source>
   <translation>Tabla de referencia</translation>
  </message>
  <message>
   <source>A table of values whose distribution the realizations should follow, in place of the samples'.</source>
   <translation>Una tabla de valores cuya distribución deben seguir las realizaciones, en lugar de la de las muestras.</translation>
  </message>
  <message>
   <source>Reference field</source>
   <translation>Campo de referencia</translation>
  </message>
  <message>
   <source>The values in the reference table.</source>
   <translation>Los valores de la tabla de referencia.</translation>
  </message>
  <message>
   <source>Kriging type</source>
   <translation>Tipo de kriging</translation>
  </message>
  <message>
   <source>Simple kriging takes the mean as known. Ordinary kriging estimates it, and carries its uncertainty, as a trend or an inferred distribution always does.</source>
   <translation>El kriging simple toma la media como conocida. El ordinario la estima y arrastra su incertidumbre, como siempre hacen una tendencia o una distribución inferida.</translation>
  </message>
  <message>
   <source>Simple</source>
   <translation>Simple</translation>
  </message>
  <message>
   <source>Ordinary</source>
   <translation>Ordinario</translation>
  </message>
  <message>
   <source>Mean for simple kriging</source>
   <translation>Media para el kriging simple</translation>
  </message>
  <message>
   <source>The mean of the transformed variable. By default the declustered mean.</source>
   <translation>La media de la variable transformada. Por defecto, la media desagrupada.</translation>
  </message>
  <message>
   <source>Least number of informed octants</source>
   <translation>Número mínimo de octantes informados</translation>
  </message>
  <message>
   <source>Leave a cell empty unless samples within the variogram's range, or the search radius, lie in so many octants around it, or quadrants in 2D. With 3, one hole along an axis of the variogram is not enough.</source>
   <translation>Deja vacía una celda salvo que haya muestras, dentro del alcance del variograma o del radio de búsqueda, en tantos octantes a su alrededor, o cuadrantes en 2D. Con 3, no basta un sondeo a lo largo de un eje del variograma.</translation>
  </message>
  <message>
   <source>Dask scheduler address</source>
   <translation>Dirección del planificador de Dask</translation>
  </message>
  <message>
   <source>Draw the realizations on this Dask cluster, such as tcp://127.0.0.1:8786. Use only a cluster that you trust.</source>
   <translation>Genera las realizaciones en este clúster de Dask, por ejemplo tcp://127.0.0.1:8786. Use solo un clúster de su confianza.</translation>
  </message>
  <message>
   <source>Path</source>
   <translation>Recorrido</translation>
  </message>
  <message>
   <source>The order in which cells are drawn. Midpoint is the fastest and the most accurate.</source>
   <translation>El orden en que se simulan las celdas. «Punto medio» es el más rápido y el más exacto.</translation>
  </message>
  <message>
   <source>Neighbours</source>
   <translation>Vecinos</translation>
  </message>
  <message>
   <source>How many earlier cells each cell is drawn from. By default enough to reproduce the covariance within a few percent.</source>
   <translation>A partir de cuántas celdas anteriores se simula cada celda. Por defecto, las suficientes para reproducir la covarianza con un error de pocos puntos porcentuales.</translation>
  </message>
  <message>
   <source>Search radius</source>
   <translation>Radio de búsqueda</translation>
  </message>
  <message>
   <source>The major radius of a search ellipsoid shaped as the variogram. By default unlimited.</source>
   <translation>El radio mayor de un elipsoide de búsqueda con la forma del variograma. Por defecto, ilimitado.</translation>
  </message>
  <message>
   <source>Search by sectors</source>
   <translation>Buscar por sectores</translation>
  </message>
  <message>
   <source>Share the neighbours among quadrants, or octants in 3D. It helps with drill holes.</source>
   <translation>Reparte los vecinos entre cuadrantes, u octantes en 3D. Es útil con sondeos.</translation>
  </message>
  <message>
   <source>Conditioning</source>
   <translation>Condicionamiento</translation>
  </message>
  <message>
   <source>Two-step, the usual choice, uses all samples at once. Direct uses the nearest, and is less accurate.</source>
   <translation>El de dos pasos, la opción habitual, usa todas las muestras a la vez. El directo usa las más cercanas y es menos exacto.</translation>
  </message>
  <message>
   <source>Two-step</source>
   <translation>En dos pasos</translation>
  </message>
  <message>
   <source>Direct</source>
   <translation>Directo</translation>
  </message>
  <message>
   <source>Add the nugget separately</source>
   <translation>Añadir el efecto pepita por separado</translation>
  </message>
  <message>
   <source>Add the nugget as noise afterwards, which reproduces the variogram better.</source>
   <translation>Añade el efecto pepita después, como ruido, lo que reproduce mejor el variograma.</translation>
  </message>
  <message>
   <source>In each cell, the sample nearest its centre moves there, so the cell holds its value. Other samples stay put, and still inform the map.</source>
   <translation>En cada celda, la muestra más cercana al centro se traslada a él, de modo que la celda toma su valor. Las demás muestras no se mueven y siguen influyendo en el mapa.</translation>
  </message>
  <message>
   <source>Snap samples to cell centres</source>
   <translation>Mover las muestras a los centros de celda</translation>
  </message>
  <message>
   <source>Threads</source>
   <translation>Hilos</translation>
  </message>
  <message>
   <source>By default all cores. The values do not depend on it.</source>
   <translation>Por defecto, todos los núcleos. Los valores no dependen de ello.</translation>
  </message>
  <message>
   <source>The most cells drawn together: 1 is SGS, and all is LU simulation. By default chosen for speed.</source>
   <translation>El máximo de celdas que se simulan juntas: 1 equivale a la SGS, y todas, a la simulación LU. Por defecto se elige según la velocidad.</translation>
  </message>
  <message>
   <source>Group size, ν</source>
   <translation>Tamaño de grupo, ν</translation>
  </message>
  <message>
   <source>Narrow the draws whenever the variance inflates, under a varying mean or strictly collocated cokriging. It is slower, and smooths the result.</source>
   <translation>Reduce la dispersión de los valores simulados cuando la varianza se infla, con una media variable o con cokriging estrictamente colocalizado. Es más lento y suaviza el resultado.</translation>
  </message>
  <message>
   <source>Self-healing</source>
   <translation>Autocorrección</translation>
  </message>
  <message>
   <source>Only cells whose centre is inside are mapped. Samples outside still inform them.</source>
   <translation>Solo se cartografían las celdas cuyo centro queda dentro. Las muestras de fuera siguen influyendo en ellas.</translation>
  </message>
  <message>
   <source>In the units of the grid's CRS. By default a round number that gives about 250 cells on the long side.</source>
   <translation>En las unidades del SRC de la cuadrícula. Por defecto, un número redondo que da unas 250 celdas en el lado largo.</translation>
  </message>
  <message>
   <source>Extent</source>
   <translation>Extensión</translation>
  </message>
  <message>
   <source>Cells are laid from its top-left corner and cover it. By default the boundary's, or else the samples' with a margin.</source>
   <translation>Las celdas se disponen desde su esquina superior izquierda hasta cubrirla. Por defecto, la del perímetro o, si no hay, la de las muestras con un margen.</translation>
  </message>
  <message>
   <source>Template raster</source>
   <translation>Ráster de plantilla</translation>
  </message>
  <message>
   <source>A raster whose grid and CRS are used, and whose NoData cells are left out.</source>
   <translation>Un ráster del que se toman la cuadrícula y el SRC, y cuyas celdas sin datos se excluyen.</translation>
  </message>
  <message>
   <source>By default the template's, or else the points'. Longitude and latitude are replaced by a metric projection.</source>
   <translation>Por defecto, el de la plantilla o, si no hay, el de los puntos. La longitud y la latitud se sustituyen por una proyección métrica.</translation>
  </message>
  <message>
   <source>CRS to work in</source>
   <translation>SRC de trabajo</translation>
  </message>
  <message>
   <source>Level thickness, which turns 3D on</source>
   <translation>Espesor de nivel, que activa el 3D</translation>
  </message>
  <message>
   <source>The height of a cell. Each realization then has a band for each level, from the top down.</source>
   <translation>La altura de una celda. Cada realización tiene entonces una banda por nivel, de arriba abajo.</translation>
  </message>
  <message>
   <source>Lowest height, or least depth</source>
   <translation>Cota mínima, o profundidad mínima</translation>
  </message>
  <message>
   <source>By default the lowest sample; with depths, the surface.</source>
   <translation>Por defecto, la muestra más baja; con profundidades, la superficie.</translation>
  </message>
  <message>
   <source>Highest height, or greatest depth</source>
   <translation>Cota máxima, o profundidad máxima</translation>
  </message>
  <message>
   <source>By default the highest sample, or the ground if they reach it; with depths, the deepest bottom.</source>
   <translation>Por defecto, la muestra más alta, o el terreno si las muestras lo alcanzan; con profundidades, la base más profunda.</translation>
  </message>
  <message>
   <source>Use the heights or depths of the samples. A field of either turns this on too.</source>
   <translation>Usa las cotas o profundidades de las muestras. Indicar un campo de unas u otras también lo activa.</translation>
  </message>
  <message>
   <source>Work in 3D</source>
   <translation>Trabajar en 3D</translation>
  </message>
  <message>
   <source>Unit of the heights or depths</source>
   <translation>Unidad de las cotas o profundidades</translation>
  </message>
  <message>
   <source>Also of the levels and the ground. By default as the column or the layer's CRS states it, or else the unit of the map.</source>
   <translation>También de los niveles y del terreno. Por defecto, la que indique la columna o el SRC de la capa, o si no, la unidad del mapa.</translation>
  </message>
  <message>
   <source>Metres</source>
   <translation>Metros</translation>
  </message>
  <message>
   <source>Feet</source>
   <translation>Pies</translation>
  </message>
  <message>
   <source>US survey feet</source>
   <translation>Pies topográficos de EE. UU.</translation>
  </message>
  <message>
   <source>The height of each sample in 3D, which grows upward. By default the Z of its geometry.</source>
   <translation>La cota de cada muestra en 3D, que crece hacia arriba. Por defecto, la Z de su geometría.</translation>
  </message>
  <message>
   <source>The depth below the ground, in place of a height, for soil and fill that follow the surface. The levels are then depths. A layer from Prepare samples needs no field named.</source>
   <translation>La profundidad bajo el terreno, en lugar de una cota, para suelos y rellenos que siguen la superficie. Los niveles son entonces profundidades. Con una capa de Preparar muestras no hace falta indicar ningún campo.</translation>
  </message>
  <message>
   <source>The depth at which each sample ends. The sample stands at the middle of its interval.</source>
   <translation>La profundidad a la que termina cada muestra. La muestra se sitúa en el centro de su intervalo.</translation>
  </message>
  <message>
   <source>Ground surface</source>
   <translation>Superficie del terreno</translation>
  </message>
  <message>
   <source>An elevation model. With heights, cells above it have no data. With depths, it places sections and exports, and changes no value.</source>
   <translation>Un modelo de elevaciones. Con cotas, las celdas por encima de él quedan sin datos. Con profundidades, sitúa las secciones y las exportaciones, y no cambia ningún valor.</translation>
  </message>
  <message>
   <source>It counts only in 3D, where it cuts off the air or gives depths their heights.</source>
   <translation>Solo cuenta en 3D, donde recorta el aire o da cota a las profundidades.</translation>
  </message>
  <message>
   <source>Tables and layers</source>
   <translation>Tablas y capas</translation>
  </message>
  <message>
   <source>It counts only with {names}.</source>
   <translation>Solo cuenta con {names}.</translation>
  </message>
  <message>
   <source>It is ignored if {names} is given.</source>
   <translation>Se ignora si se indica {names}.</translation>
  </message>
  <message>
   <source>{others} or {last}</source>
   <translation>{others} o {last}</translation>
  </message>
  <message>
   <source>A stack from a simulation, or any raster with a realization in each band.</source>
   <translation>La pila de una simulación, o cualquier ráster con una realización en cada banda.</translation>
  </message>
  <message>
   <source>Table</source>
   <translation>Tabla</translation>
  </message>
  <message>
   <source>No simulation takes {names} together with SECONDARY or EXTRA_FIELDS. Give the secondary rasters as TREND, or leave one of the two out.</source>
   <translation>Ninguna simulación admite {names} junto con SECONDARY o EXTRA_FIELDS. Indique los rásteres secundarios como TREND u omita una de las dos cosas.</translation>
  </message>
  <message>
   <source>Slope or bowl across the area</source>
   <translation>Pendiente o cubeta a lo largo del área</translation>
  </message>
  <message>
   <source>A polynomial in the coordinates, height included, which joins any trend rasters.</source>
   <translation>Un polinomio en las coordenadas, altura incluida, que se suma a los rásteres de tendencia.</translation>
  </message>
  <message>
   <source>Linear</source>
   <translation>Lineal</translation>
  </message>
  <message>
   <source>Quadratic</source>
   <translation>Cuadrática</translation>
  </message>
  <message>
   <source>Rasters that the values follow</source>
   <translation>Rásteres a los que siguen los valores</translation>
  </message>
  <message>
   <source>The local mean is regressed on these. The variogram is that of the residuals.</source>
   <translation>La media local se obtiene por regresión sobre ellos. El variograma es el de los residuos.</translation>
  </message>
  <message>
   <source>Local mean</source>
   <translation>Media local</translation>
  </message>
  <message>
   <source>A mean that varies over the area, in the data's units. The variogram is that of the residuals.</source>
   <translation>Una media que varía en el área, en las unidades de los datos. El variograma es el de los residuos.</translation>
  </message>
  <message>
   <source>Local variance</source>
   <translation>Varianza local</translation>
  </message>
  <message>
   <source>A variance that varies over the area. With samples only its pattern counts; without, it multiplies the sill.</source>
   <translation>Una varianza que varía en el área. Con muestras solo cuenta su patrón; sin ellas, multiplica la meseta.</translation>
  </message>
  <message>
   <source>Proportional effect</source>
   <translation>Efecto proporcional</translation>
  </message>
  <message>
   <source>Let the local variance follow the local mean, as it does in the samples.</source>
   <translation>Hace que la varianza local siga a la media local, como ocurre en las muestras.</translation>
  </message>
  <message>
   <source>Local azimuth</source>
   <translation>Azimut local</translation>
  </message>
  <message>
   <source>The direction of greatest continuity, in degrees clockwise from the grid's north.</source>
   <translation>La dirección de mayor continuidad, en grados en sentido horario desde el norte de la cuadrícula.</translation>
  </message>
  <message>
   <source>Local anisotropy ratio</source>
   <translation>Razón de anisotropía local</translation>
  </message>
  <message>
   <source>The minor range over the major, from above 0 to 1.</source>
   <translation>El alcance menor dividido por el mayor: más de 0 y hasta 1.</translation>
  </message>
  <message>
   <source>Local dip</source>
   <translation>Buzamiento local</translation>
  </message>
  <message>
   <source>In 3D: the major axis's angle to the level, in degrees. It is negative if it goes down the azimuth.</source>
   <translation>En 3D: el ángulo del eje mayor con la horizontal, en grados. Es negativo si desciende en la dirección del acimut.</translation>
  </message>
  <message>
   <source>Local plunge</source>
   <translation>Giro local</translation>
  </message>
  <message>
   <source>In 3D: the turn about the major axis, in degrees, as in GSLIB.</source>
   <translation>En 3D: el giro alrededor del eje mayor, en grados, como en GSLIB.</translation>
  </message>
  <message>
   <source>Local vertical ratio</source>
   <translation>Razón vertical local</translation>
  </message>
  <message>
   <source>In 3D: the third range over the major, from above 0 to 1.</source>
   <translation>En 3D: el tercer alcance entre el mayor, de más de 0 a 1.</translation>
  </message>
  <message>
   <source>Raster of the types</source>
   <translation>Ráster de los tipos</translation>
  </message>
  <message>
   <source>Whole numbers for rock types, soil types or other classes. Each gets its own distribution and variogram. With a stack of simulated classes, each realization takes its own.</source>
   <translation>Números enteros para tipos de roca, tipos de suelo u otras clases. Cada uno tiene su distribución y su variograma. Con una pila de clases simuladas, cada realización toma la suya.</translation>
  </message>
  <message>
   <source>Polygons of the types</source>
   <translation>Polígonos de los tipos</translation>
  </message>
  <message>
   <source>Rock types as polygons, in place of a raster.</source>
   <translation>Los tipos de roca como polígonos, en lugar de un ráster.</translation>
  </message>
  <message>
   <source>Field of the polygons</source>
   <translation>Campo de los polígonos</translation>
  </message>
  <message>
   <source>The type of each polygon, as a number or a name.</source>
   <translation>El tipo de cada polígono, como número o como nombre.</translation>
  </message>
  <message>
   <source>Field of the samples</source>
   <translation>Campo de las muestras</translation>
  </message>
  <message>
   <source>As logged, in the numbers or names of the rock types. By default the type at the sample's place.</source>
   <translation>Tal como se registró, con los números o nombres de los tipos de roca. Por defecto, el tipo en el lugar de la muestra.</translation>
  </message>
  <message>
   <source>Variogram of each type</source>
   <translation>Variograma de cada tipo</translation>
  </message>
  <message>
   <source>Text such as '1: 1 spherical(300); 2: 1 exponential(80)'. Other types take the general variogram, or a fitted one.</source>
   <translation>Un texto como '1: 1 spherical(300); 2: 1 exponential(80)'. Los demás tipos toman el variograma general o uno ajustado.</translation>
  </message>
  <message>
   <source>Boundary matrix</source>
   <translation>Matriz de contactos</translation>
  </message>
  <message>
   <source>Rows of zeros and ones such as '1,0; 1,1', with the types in rising order. Row i, column j is 1 if type i informs type j. A 0 on the diagonal leaves a type out. By default all boundaries are hard, but between simulated types the samples decide.</source>
   <translation>Filas de ceros y unos como '1,0; 1,1', con los tipos en orden creciente. La fila i, columna j es 1 si el tipo i informa al tipo j. Un 0 en la diagonal omite un tipo. Por defecto todos los límites son duros, pero entre tipos simulados deciden las muestras.</translation>
  </message>
  <message>
   <source>DOMAIN_FIELD is empty for every polygon. Choose another field.</source>
   <translation>DOMAIN_FIELD está vacío en todos los polígonos. Elija otro campo.</translation>
  </message>
  <message>
   <source>A limit or a cut-off grade, in the data's units. The results then give the chance that it is exceeded.</source>
   <translation>Un límite o una ley de corte, en las unidades de los datos. Los resultados dan entonces la probabilidad de superarlo.</translation>
  </message>
  <message>
   <source>It counts only for amounts, with an output that shows their exceedance, such as {output}.</source>
   <translation>Solo cuenta para cantidades, con una salida que muestre su excedencia, como {output}.</translation>
  </message>
  <message>
   <source>Numbers from 0 to 100, separated by commas.</source>
   <translation>Números de 0 a 100, separados por comas.</translation>
  </message>
  <message>
   <source>Percentages for the quantiles</source>
   <translation>Porcentajes de los cuantiles</translation>
  </message>
  <message>
   <source>Without loss. It takes longer, and saves most where there is a mask.</source>
   <translation>Sin pérdida. Tarda más, y ahorra sobre todo donde hay una máscara.</translation>
  </message>
  <message>
   <source>Compress the rasters</source>
   <translation>Comprimir los rásteres</translation>
  </message>
  <message>
   <source>The expected value of each cell.</source>
   <translation>El valor esperado de cada celda.</translation>
  </message>
  <message>
   <source>How uncertain each cell is.</source>
   <translation>La incertidumbre de cada celda.</translation>
  </message>
  <message>
   <source>Quantiles</source>
   <translation>Cuantiles</translation>
  </message>
  <message>
   <source>A band for each of the percentages.</source>
   <translation>Una banda por cada porcentaje.</translation>
  </message>
  <message>
   <source>From 0 to 1. It needs a threshold. With one, a run that loads its maps loads this too.</source>
   <translation>De 0 a 1. Requiere un umbral. Si lo hay, una ejecución que carga sus mapas carga también este.</translation>
  </message>
  <message>
   <source>1 where the maps go beyond the samples, and 0 on the sampled ground. It loads as a veil over the maps.</source>
   <translation>1 donde los mapas van más allá de las muestras, y 0 en el terreno muestreado. Se carga como un velo sobre los mapas.</translation>
  </message>
  <message>
   <source>Probabilities of the classes</source>
   <translation>Probabilidades de las clases</translation>
  </message>
  <message>
   <source>From 0 to 1, with a band for each class in sorted order.</source>
   <translation>De 0 a 1, con una banda por clase, en orden.</translation>
  </message>
  <message>
   <source>Most likely class</source>
   <translation>Clase más probable</translation>
  </message>
  <message>
   <source>The best guess for each cell. It understates the area of rare classes.</source>
   <translation>La mejor estimación para cada celda. Subestima el área de las clases raras.</translation>
  </message>
  <message>
   <source>Entropy</source>
   <translation>Entropía</translation>
  </message>
  <message>
   <source>How uncertain each cell's class is: 0 where it is certain, and 1 where all are equally likely.</source>
   <translation>Lo incierta que es la clase de cada celda: 0 donde es segura y 1 donde todas son igualmente probables.</translation>
  </message>
  <message>
   <source>QUANTILES are percentages, and all are below 1, so the maps show only the very lowest values. For the median, give 50.</source>
   <translation>QUANTILES son porcentajes, y todos son menores que 1, así que los mapas muestran solo los valores más bajos. Para la mediana, indique 50.</translation>
  </message>
  <message>
   <source>{name}: realizations</source>
   <translation>{name}: realizaciones</translation>
  </message>
  <message>
   <source>{name}: mean</source>
   <translation>{name}: media</translation>
  </message>
  <message>
   <source>{name}: standard deviation</source>
   <translation>{name}: desviación estándar</translation>
  </message>
  <message>
   <source>{name}: quantiles</source>
   <translation>{name}: cuantiles</translation>
  </message>
  <message>
   <source>{name}: probability above {threshold:g}</source>
   <translation>{name}: probabilidad de superar {threshold:g}</translation>
  </message>
  <message>
   <source>{name}: probability field</source>
   <translation>{name}: campo de probabilidad</translation>
  </message>
  <message>
   <source>{name}: beyond the samples</source>
   <translation>{name}: más allá de las muestras</translation>
  </message>
  <message>
   <source>{name}: probabilities</source>
   <translation>{name}: probabilidades</translation>
  </message>
  <message>
   <source>{name}: entropy</source>
   <translation>{name}: entropía</translation>
  </message>
  <message>
   <source>{name}: most likely class</source>
   <translation>{name}: clase más probable</translation>
  </message>
  <message>
   <source>Model, fitted if empty</source>
   <translation>Modelo, que se ajusta si está vacío</translation>
  </message>
  <message>
   <source>How alike values are at each distance, as text such as '0.1 nugget + 0.9 spherical(500, 250, azimuth=30)'. Sills are those of the transformed variable, and ranges are practical ranges in the grid's units.</source>
   <translation>Cuánto se parecen los valores a cada distancia, en un texto como '0.1 nugget + 0.9 spherical(500, 250, azimuth=30)'. Las mesetas son las de la variable transformada, y los alcances son alcances prácticos en las unidades de la cuadrícula.</translation>
  </message>
  <message>
   <source>How many equally likely maps to draw.</source>
   <translation>Cuántos mapas equiprobables se generan.</translation>
  </message>
  <message>
   <source>The same inputs and seed give the same values. By default one is drawn, and returned.</source>
   <translation>Las mismas entradas y la misma semilla dan los mismos valores. Por defecto se elige una al azar y se devuelve.</translation>
  </message>
  <message>
   <source>Variogram used</source>
   <translation>Variograma utilizado</translation>
  </message>
  <message>
   <source>Seed used</source>
   <translation>Semilla utilizada</translation>
  </message>
  <message>
   <source>Samples used</source>
   <translation>Muestras utilizadas</translation>
  </message>
  <message>
   <source>Error of the covariance, η</source>
   <translation>Error de la covarianza, η</translation>
  </message>
  <message>
   <source>Points with measured values, or a table or workbook with their coordinates. A simulation without them is unconditional, and needs a variogram and a grid.</source>
   <translation>Puntos con valores medidos, o una tabla o un libro de cálculo con sus coordenadas. Una simulación sin ellos es incondicional y necesita un variograma y una cuadrícula.</translation>
  </message>
  <message>
   <source>The measured value. Text such as '&lt;0.5', 'ND' or '12 J' is read too.</source>
   <translation>El valor medido. También se lee texto como '&lt;0.5', 'ND' o '12 J'.</translation>
  </message>
  <message>
   <source>The points' Z is the value</source>
   <translation>La Z de los puntos es el valor</translation>
  </message>
  <message>
   <source>In place of the value field, as for a terrain.</source>
   <translation>En lugar del campo de valores, como en un terreno.</translation>
  </message>
  <message>
   <source>For a table without geometry. By default one named x, easting or lon.</source>
   <translation>Para una tabla sin geometría. Por defecto, uno llamado x, este o lon.</translation>
  </message>
  <message>
   <source>For a table without geometry. By default one named y, northing or lat.</source>
   <translation>Para una tabla sin geometría. Por defecto, uno llamado y, norte o lat.</translation>
  </message>
  <message>
   <source>Values such as '&lt;0.5'</source>
   <translation>Valores como '&lt;0.5'</translation>
  </message>
  <message>
   <source>What a value below a detection limit counts as. An unknown one is drawn anew in each realization, and so then is one such as '&gt;10'.</source>
   <translation>Cómo cuenta un valor por debajo de un límite de detección. Si es desconocido, se sortea de nuevo en cada realización, y entonces también uno como '&gt;10'.</translation>
  </message>
  <message>
   <source>Half the limit</source>
   <translation>La mitad del límite</translation>
  </message>
  <message>
   <source>The limit</source>
   <translation>El límite</translation>
  </message>
  <message>
   <source>Zero</source>
   <translation>Cero</translation>
  </message>
  <message>
   <source>Left out</source>
   <translation>Se excluye</translation>
  </message>
  <message>
   <source>Unknown, below the limit</source>
   <translation>Desconocido, por debajo del límite</translation>
  </message>
  <message>
   <source>Laboratory flags field</source>
   <translation>Campo de calificadores de laboratorio</translation>
  </message>
  <message>
   <source>A column of flags for the value field: U, ND or &lt; for below the limit, &gt; for above it, R for rejected.</source>
   <translation>Una columna de calificadores del campo de valores: U, ND o &lt; por debajo del límite, &gt; por encima, R para rechazado.</translation>
  </message>
  <message>
   <source>The limit of a non-detect such as 'ND' that states none. By default the lowest detected value.</source>
   <translation>El límite de un no detectado como 'ND' que no indica ninguno. Por defecto, el menor valor detectado.</translation>
  </message>
  <message>
   <source>Detection limit</source>
   <translation>Límite de detección</translation>
  </message>
  <message>
   <source>Read -15 as 'below 15', as some geochemical tables mean it.</source>
   <translation>Leer -15 como 'menor que 15', como hacen algunas tablas geoquímicas.</translation>
  </message>
  <message>
   <source>Negative values are detection limits</source>
   <translation>Los valores negativos son límites de detección</translation>
  </message>
  <message>
   <source>A number such as -9999 that stands for a missing value.</source>
   <translation>Un número, como -9999, que representa un valor faltante.</translation>
  </message>
  <message>
   <source>Code for missing values</source>
   <translation>Código de valores faltantes</translation>
  </message>
  <message>
   <source>Numbers or words that mean that nothing was measured, such as '-99, -999, NS'.</source>
   <translation>Números o palabras que significan que no se midió nada, como '-99, -999, NS'.</translation>
  </message>
  <message>
   <source>Several codes for missing values</source>
   <translation>Varios códigos de valor ausente</translation>
  </message>
  <message>
   <source>Measurement error, in percent</source>
   <translation>Error de medición, en porcentaje</translation>
  </message>
  <message>
   <source>The standard deviation of each measurement as a percentage of the true value, such as 20 for a laboratory's '20%'. It adds to any field of errors, and does not apply to extra fields.</source>
   <translation>La desviación estándar de cada medición como porcentaje del valor verdadero, por ejemplo 20 para el '20%' de un laboratorio. Se añade al campo de errores, si lo hay, y no se aplica a los campos adicionales.</translation>
  </message>
  <message>
   <source>Measurement error field</source>
   <translation>Campo del error de medición</translation>
  </message>
  <message>
   <source>The standard deviation of each measurement, in the data's units. The maps need not pass exactly through such a sample.</source>
   <translation>La desviación estándar de cada medición, en las unidades de los datos. Los mapas no tienen que pasar exactamente por una muestra con error.</translation>
  </message>
  <message>
   <source>Related variables that are known everywhere, in any CRS, resolution and extent.</source>
   <translation>Variables relacionadas que se conocen en toda el área, con cualquier SRC, resolución y extensión.</translation>
  </message>
  <message>
   <source>Secondary rasters</source>
   <translation>Rásteres secundarios</translation>
  </message>
  <message>
   <source>Other measured variables, which may be missing at some samples.</source>
   <translation>Otras variables medidas, que pueden faltar en algunas muestras.</translation>
  </message>
  <message>
   <source>Extra fields</source>
   <translation>Campos adicionales</translation>
  </message>
  <message>
   <source>Cokriging</source>
   <translation>Cokriging</translation>
  </message>
  <message>
   <source>Automatic is multi-collocated for rasters, and full with extra fields. The stepwise transform keeps non-linear relations.</source>
   <translation>El automático es multicolocalizado con rásteres y completo con campos adicionales. La transformación por pasos conserva las relaciones no lineales.</translation>
  </message>
  <message>
   <source>Correlation</source>
   <translation>Correlación</translation>
  </message>
  <message>
   <source>Between the transformed variable and the secondary. By default estimated from the samples.</source>
   <translation>Entre la variable transformada y la secundaria. Por defecto se estima a partir de las muestras.</translation>
  </message>
  <message>
   <source>Local correlation</source>
   <translation>Correlación local</translation>
  </message>
  <message>
   <source>A correlation that varies over the area, from -1 to 1.</source>
   <translation>Una correlación que varía en el área, de -1 a 1.</translation>
  </message>
  <message>
   <source>Validation</source>
   <translation>Validación</translation>
  </message>
  <message>
   <source>Digging</source>
   <translation>Excavación</translation>
  </message>
  <message>
   <source>Rows to use</source>
   <translation>Filas que usar</translation>
  </message>
  <message>
   <source>Site</source>
   <translation>Sitio</translation>
  </message>
  <message>
   <source>Classes</source>
   <translation>Clases</translation>
  </message>
  <message>
   <source>Grid</source>
   <translation>Cuadrícula</translation>
  </message>
  <message>
   <source>Reading the table</source>
   <translation>Lectura de la tabla</translation>
  </message>
  <message>
   <source>3D</source>
   <translation>3D</translation>
  </message>
  <message>
   <source>Distribution</source>
   <translation>Distribución</translation>
  </message>
  <message>
   <source>Trend</source>
   <translation>Tendencia</translation>
  </message>
  <message>
   <source>Changing direction</source>
   <translation>Dirección variable</translation>
  </message>
  <message>
   <source>Related data</source>
   <translation>Datos relacionados</translation>
  </message>
  <message>
   <source>Engine</source>
   <translation>Motor de cálculo</translation>
  </message>
  <message>
   <source>Results</source>
   <translation>Resultados</translation>
  </message>
  <message>
   <source>Prepare drill holes</source>
   <translation>Preparar sondeos</translation>
  </message>
  <message>
   <source>drillholes,boreholes,wells,collar,survey,assay,desurvey,composite,cap,top cut,3D</source>
   <translation>sondeos,sondajes,perforaciones,pozos,boca,collar,desviación,ensayo,trayectoria,compósito,tope,recorte de leyes,3D</translation>
  </message>
  <message>
   <source>Turns the tables of collars, surveys and assays into points in 3D that every other algorithm takes as they are. Columns are found by their usual names, such as BHID, AT, AZ, DIP, FROM and TO.</source>
   <translation>Convierte las tablas de bocas, mediciones de desviación y ensayos en puntos 3D que los demás algoritmos aceptan tal cual. Las columnas se reconocen por sus nombres habituales, como BHID, AT, AZ, DIP, FROM y TO.</translation>
  </message>
  <message>
   <source>The holes are desurveyed by minimum curvature, and the assays are averaged into composites of equal length. A gap does not count as zero, and a composite stops where the rock type changes.</source>
   <translation>La trayectoria de los sondeos se calcula por mínima curvatura, y los ensayos se promedian en compósitos de igual longitud. Un hueco no cuenta como cero, y un compósito termina donde cambia el tipo de roca.</translation>
  </message>
  <message>
   <source>The report lists the faults by hole and row, and shows the lengths and the metal before and after.</source>
   <translation>El informe enumera los errores por sondeo y fila, y muestra las longitudes y el metal antes y después.</translation>
  </message>
  <message>
   <source>Composites</source>
   <translation>Compósitos</translation>
  </message>
  <message>
   <source>The format of OUTPUT_TRACES holds no lines, only their names. Save it as .gpkg.</source>
   <translation>El formato de OUTPUT_TRACES no guarda líneas, solo sus nombres. Guárdelo como .gpkg.</translation>
  </message>
  <message>
   <source>Traces</source>
   <translation>Trazas</translation>
  </message>
  <message>
   <source>A table or a point layer with each hole's name, place and height. One workbook may hold all tables.</source>
   <translation>Una tabla o una capa de puntos con el nombre, la posición y la cota de cada sondeo. Un solo libro de cálculo puede contener todas las tablas.</translation>
  </message>
  <message>
   <source>Hole, depth, azimuth and dip. Without them a hole has its collar's azimuth and dip, or is vertical.</source>
   <translation>Sondeo, profundidad, acimut e inclinación. Sin ellas, un sondeo tiene el acimut y la inclinación de su boca, o es vertical.</translation>
  </message>
  <message>
   <source>Hole, from, to, and a column for each grade.</source>
   <translation>Sondeo, desde, hasta y una columna por ley.</translation>
  </message>
  <message>
   <source>Logged rock types</source>
   <translation>Tipos de roca registrados</translation>
  </message>
  <message>
   <source>Hole, from, to and rock type. Logged rock that has no assays gets points too, without grades.</source>
   <translation>Sondeo, desde, hasta y tipo de roca. La roca registrada sin ensayos también recibe puntos, sin leyes.</translation>
  </message>
  <message>
   <source>CRS of the collars</source>
   <translation>SRC de las bocas</translation>
  </message>
  <message>
   <source>That of a table's eastings and northings. Longitudes and latitudes, and layers that have a CRS, are projected to it.</source>
   <translation>El de las coordenadas este y norte de una tabla. Las longitudes y latitudes, y las capas que tienen SRC, se proyectan a él.</translation>
  </message>
  <message>
   <source>Length of composites, if not the commonest</source>
   <translation>Longitud de los compósitos, si no es la más frecuente</translation>
  </message>
  <message>
   <source>In the unit of the depths. 0 keeps the intervals, and cuts them only where the rock type changes.</source>
   <translation>En la unidad de las profundidades. 0 conserva los intervalos y solo los corta donde cambia el tipo de roca.</translation>
  </message>
  <message>
   <source>Cap on high grades</source>
   <translation>Tope para las leyes altas</translation>
  </message>
  <message>
   <source>Composites above it are cut to it. Give one number, or one for each field, as in 'Au=30;Ag=200'.</source>
   <translation>Los compósitos que lo superan se recortan a ese valor. Indique un número, o uno por campo, como en 'Au=30;Ag=200'.</translation>
  </message>
  <message>
   <source>Grades, if not all</source>
   <translation>Leyes, si no son todas</translation>
  </message>
  <message>
   <source>The columns to composite, such as 'Cu;Ni'.</source>
   <translation>Las columnas que se compositan, como 'Cu;Ni'.</translation>
  </message>
  <message>
   <source>Column of rock types</source>
   <translation>Columna de tipos de roca</translation>
  </message>
  <message>
   <source>In the logged rock types, or else in the assays. A name such as LITH or ROCK is found by itself.</source>
   <translation>En los tipos de roca registrados o, si no, en los ensayos. Un nombre como LITH o ROCK se reconoce automáticamente.</translation>
  </message>
  <message>
   <source>Sign of dip</source>
   <translation>Signo de la inclinación</translation>
  </message>
  <message>
   <source>By default the commoner sign is down, and a well's inclination counts from the vertical.</source>
   <translation>Por defecto, el signo más frecuente es hacia abajo, y la inclinación de un pozo (inclination) se mide desde la vertical.</translation>
  </message>
  <message>
   <source>Negative is down</source>
   <translation>Negativo es hacia abajo</translation>
  </message>
  <message>
   <source>Positive is down</source>
   <translation>Positivo es hacia abajo</translation>
  </message>
  <message>
   <source>From the vertical, 0 is down</source>
   <translation>Desde la vertical, 0 es hacia abajo</translation>
  </message>
  <message>
   <source>Unit of depths</source>
   <translation>Unidad de las profundidades</translation>
  </message>
  <message>
   <source>For depths whose header states none, as 'From (ft)' does. By default it is that of the collars.</source>
   <translation>Para profundidades cuyo encabezado no la indica, como sí hace 'From (ft)'. Por defecto, la de las bocas.</translation>
  </message>
  <message>
   <source>Roles of columns</source>
   <translation>Funciones de las columnas</translation>
  </message>
  <message>
   <source>For columns that are not recognised, or wrongly: text such as 'Bohrung=hole;Notes=none'. The roles are hole, x, y, z, end, at, azimuth, dip, from, to, rock and none.</source>
   <translation>Para columnas que no se reconocen, o se reconocen mal: texto como 'Bohrung=hole;Notes=none'. Las funciones son hole, x, y, z, end, at, azimuth, dip, from, to, rock y none.</translation>
  </message>
  <message>
   <source>A point with Z at each composite's middle, with hole, from, to, length, any rock type and the grades.</source>
   <translation>Un punto con Z en el centro de cada compósito, con hole, from, to, length, el tipo de roca si lo hay y las leyes.</translation>
  </message>
  <message>
   <source>A line with Z for each hole, from its collar to its end.</source>
   <translation>Una línea con Z por sondeo, desde su boca hasta su final.</translation>
  </message>
  <message>
   <source>The faults by hole and row, the lengths, and the metal before and after.</source>
   <translation>Los errores por sondeo y fila, las longitudes y el metal antes y después.</translation>
  </message>
  <message>
   <source>Prepare samples</source>
   <translation>Preparar muestras</translation>
  </message>
  <message>
   <source>laboratory,import,AGS4,EQuIS,ESdat,Excel,CSV,non-detects,duplicates</source>
   <translation>laboratorio,importar,AGS4,EQuIS,ESdat,Excel,CSV,no detectados,duplicados</translation>
  </message>
  <message>
   <source>Turns a laboratory's file into a point layer that every other algorithm takes as it is. It reads AGS4, and tables or workbooks with a row for each result or for each sample.</source>
   <translation>Convierte un archivo de laboratorio en una capa de puntos que todos los demás algoritmos aceptan tal cual. Lee AGS4, y tablas o libros de cálculo con una fila por resultado o por muestra.</translation>
  </message>
  <message>
   <source>Units are converted, non-detects keep their limits, and blanks, spikes and leachates are left out. The report says what became of the rows, and shows each substance. The ledger lists every row.</source>
   <translation>Las unidades se convierten, los no detectados conservan sus límites, y se omiten los blancos, las muestras fortificadas y los lixiviados. El informe dice qué se hizo con las filas y muestra cada sustancia. El registro de filas las enumera todas.</translation>
  </message>
  <message>
   <source>Pick the file with the button beside the first box. Most files need nothing more than their CRS.</source>
   <translation>Elija el archivo con el botón situado junto al primer cuadro. La mayoría de los archivos solo necesitan su SRC.</translation>
  </message>
  <message>
   <source>OUTPUT_LEDGER has no geometry, so it cannot be a shapefile. Use .csv or .gpkg.</source>
   <translation>OUTPUT_LEDGER no tiene geometría, así que no puede ser un shapefile. Use .csv o .gpkg.</translation>
  </message>
  <message>
   <source>The samples are of one depth or state none, so a map in 2D suits them, with a CELL_SIZE of {size:g}.</source>
   <translation>Las muestras son de una sola profundidad o no la indican, así que les conviene un mapa en 2D, con un CELL_SIZE de {size:g}.</translation>
  </message>
  <message>
   <source>The samples are of several depths, so a run in 3D suits them: {levels} levels of {thickness:g} m, with a CELL_SIZE of {size:g}.</source>
   <translation>Las muestras son de varias profundidades, así que les conviene una ejecución en 3D: {levels} niveles de {thickness:g} m, con un CELL_SIZE de {size:g}.</translation>
  </message>
  <message>
   <source>A text table, a workbook, an AGS4 file or a layer. For one sheet, write 'file.xlsx|layername=sheet'.</source>
   <translation>Una tabla de texto, un libro de cálculo, un archivo AGS4 o una capa. Para una sola hoja, escriba 'archivo.xlsx|layername=hoja'.</translation>
  </message>
  <message>
   <source>Locations, if the results have no coordinates</source>
   <translation>Ubicaciones, si los resultados no tienen coordenadas</translation>
  </message>
  <message>
   <source>A table or a point layer with the name of each location, and its place.</source>
   <translation>Una tabla o una capa de puntos con el nombre de cada ubicación y su posición.</translation>
  </message>
  <message>
   <source>CRS of the coordinates</source>
   <translation>SRC de las coordenadas</translation>
  </message>
  <message>
   <source>Substances, if not all</source>
   <translation>Sustancias, si no son todas</translation>
  </message>
  <message>
   <source>Their names in the file, such as 'Lead;Cadmium'. A metal's symbol will do too.</source>
   <translation>Sus nombres en el archivo, como 'Lead;Cadmium'. También vale el símbolo de un metal.</translation>
  </message>
  <message>
   <source>Matrix, if not the commonest</source>
   <translation>Matriz, si no es la más frecuente</translation>
  </message>
  <message>
   <source>What was sampled, as the file calls it, such as 'Soil'. Rows of any other matrix are left out.</source>
   <translation>Lo que se muestreó, tal como lo llama el archivo, por ejemplo 'Suelo'. Las filas de cualquier otra matriz se omiten.</translation>
  </message>
  <message>
   <source>First day, as 2025-03-01</source>
   <translation>Primer día, como 2025-03-01</translation>
  </message>
  <message>
   <source>Samples that were taken before it are left out.</source>
   <translation>Las muestras tomadas antes de ese día se omiten.</translation>
  </message>
  <message>
   <source>Last day, as 2025-03-31</source>
   <translation>Último día, como 2025-03-31</translation>
  </message>
  <message>
   <source>Samples that were taken after it are left out.</source>
   <translation>Las muestras tomadas después de ese día se omiten.</translation>
  </message>
  <message>
   <source>Several results for one place and depth</source>
   <translation>Varios resultados para una misma posición y profundidad</translation>
  </message>
  <message>
   <source>What duplicates, and samples of several dates, become.</source>
   <translation>Qué se hace con los duplicados y con las muestras de varias fechas.</translation>
  </message>
  <message>
   <source>Highest</source>
   <translation>El más alto</translation>
  </message>
  <message>
   <source>Latest</source>
   <translation>El más reciente</translation>
  </message>
  <message>
   <source>Order of day and month</source>
   <translation>Orden del día y el mes</translation>
  </message>
  <message>
   <source>How to read 03/04/2025. By default the file's other dates tell.</source>
   <translation>Cómo leer 03/04/2025. Por defecto, se deduce de las demás fechas del archivo.</translation>
  </message>
  <message>
   <source>Day first</source>
   <translation>Primero el día</translation>
  </message>
  <message>
   <source>Month first</source>
   <translation>Primero el mes</translation>
  </message>
  <message>
   <source>Unit, if not the commonest</source>
   <translation>Unidad, si no es la más frecuente</translation>
  </message>
  <message>
   <source>The unit to convert to, such as 'mg/kg'. By default each substance has its own.</source>
   <translation>La unidad a la que convertir, como 'mg/kg'. Por defecto, cada sustancia tiene la suya.</translation>
  </message>
  <message>
   <source>The column of eastings or longitudes, if it is not found by its name.</source>
   <translation>La columna de coordenadas este o de longitudes, si no se encuentra por su nombre.</translation>
  </message>
  <message>
   <source>The column of northings or latitudes, if it is not found by its name.</source>
   <translation>La columna de coordenadas norte o de latitudes, si no se encuentra por su nombre.</translation>
  </message>
  <message>
   <source>For columns that are not recognised, or wrongly: text such as 'Befund=value;Notes=none'. The main roles are location, top, bottom, depth, date, substance, value, unit, flag, limit, matrix and kind.</source>
   <translation>Para columnas que no se reconocen, o que se reconocen mal: un texto como 'Befund=value;Notes=none'. Las funciones principales son location, top, bottom, depth, date, substance, value, unit, flag, limit, matrix y kind.</translation>
  </message>
  <message>
   <source>Boundary</source>
   <translation>Perímetro</translation>
  </message>
  <message>
   <source>Coordinates that state no CRS take its CRS. The run stops if no sample lies within it.</source>
   <translation>Las coordenadas que no indican SRC toman el suyo. La ejecución se detiene si no hay ninguna muestra dentro.</translation>
  </message>
  <message>
   <source>Limit</source>
   <translation>Límite</translation>
  </message>
  <message>
   <source>For one substance, in its unit or in UNIT. The report then says how many samples exceed it.</source>
   <translation>Para una sola sustancia, en su unidad o en UNIT. El informe indica entonces cuántas muestras lo superan.</translation>
  </message>
  <message>
   <source>Field of the first substance</source>
   <translation>Campo de la primera sustancia</translation>
  </message>
  <message>
   <source>Recommended cell size, if there is a boundary</source>
   <translation>Tamaño de celda recomendado, si hay un perímetro</translation>
  </message>
  <message>
   <source>Recommended level thickness, if the depths differ</source>
   <translation>Espesor de nivel recomendado, si las profundidades difieren</translation>
  </message>
  <message>
   <source>A point for each location and depth. Each substance has a number under its name, '&lt;' or '&gt;' under name_flag, and its unit under name_unit.</source>
   <translation>Un punto por ubicación y profundidad. Cada sustancia tiene un número bajo su nombre, '&lt;' o '&gt;' bajo nombre_flag y su unidad bajo nombre_unit.</translation>
  </message>
  <message>
   <source>Ledger</source>
   <translation>Registro de filas</translation>
  </message>
  <message>
   <source>Each row of the results, with its number, its fate and the reason.</source>
   <translation>Cada fila de los resultados, con su número, su destino y el motivo.</translation>
  </message>
  <message>
   <source>What became of the rows and columns, and each substance's map, histogram and duplicates.</source>
   <translation>Qué se hizo con las filas y las columnas, y el mapa, el histograma y los duplicados de cada sustancia.</translation>
  </message>
  <message>
   <source>dig</source>
   <translation>excavar</translation>
  </message>
  <message>
   <source>The layer '{name}' is being edited, so its file cannot be replaced. Stop editing it first.</source>
   <translation>La capa '{name}' se está editando, así que no se puede reemplazar su archivo. Termine antes la edición.</translation>
  </message>
  <message>
   <source>The layer '{name}' now holds another quantity, which its name and colours may misstate. Rename and restyle it.</source>
   <translation>La capa '{name}' contiene ahora otra magnitud, que su nombre y sus colores pueden indicar mal. Cámbiele el nombre y el estilo.</translation>
  </message>
  <message>
   <source>The filter of '{name}' left nothing of the new result, so it was turned off and the layer shows everything. Set a new filter if you need one.</source>
   <translation>El filtro de '{name}' no dejaba nada del nuevo resultado, así que se ha quitado y la capa lo muestra todo. Defina un filtro nuevo si lo necesita.</translation>
  </message>
  <message>
   <source>not detected</source>
   <translation>no detectado</translation>
  </message>
  <message>
   <source>not measured</source>
   <translation>no medido</translation>
  </message>
  <message>
   <source>{values}, above the limit</source>
   <translation>{values}, por encima del límite</translation>
  </message>
  <message>
   <source>{name} is '{path}', but that format cannot hold the result's columns. Choose GeoPackage, CSV or KML, which QGIS can then export.</source>
   <translation>{name} es '{path}', pero ese formato no admite las columnas del resultado. Elija GeoPackage, CSV o KML, que QGIS puede exportar después.</translation>
  </message>
  <message>
   <source>'{path}' holds the layers {names}, which {name} would wipe out. Choose another file, or add a table with 'Save to GeoPackage'.</source>
   <translation>'{path}' contiene las capas {names}, que {name} borraría. Elija otro archivo, o añada una tabla con 'Guardar en GeoPackage'.</translation>
  </message>
  <message>
   <source>The field '{name}' is saved as '{new}', since the format keeps that name for itself.</source>
   <translation>El campo '{name}' se guarda como '{new}', pues el formato se reserva ese nombre.</translation>
  </message>
  <message>
   <source>it did not read back whole</source>
   <translation>no se pudo volver a leer entero</translation>
  </message>
  <message>
   <source>beyond the samples</source>
   <translation>más allá de las muestras</translation>
  </message>
  <message>
   <source>The layer could not be styled ({reason}). Its values are not affected. Choose its colours under Symbology in the layer's properties.</source>
   <translation>No se pudo aplicar el estilo a la capa ({reason}). Esto no afecta a sus valores. Elija sus colores en «Simbología», en las propiedades de la capa.</translation>
  </message>
  <message>
   <source>Simulation of categories</source>
   <translation>Simulación de categorías</translation>
  </message>
  <message>
   <source>Draws many equally likely maps of rock types, soils or other classes that honour the samples. Choose the samples and a field of names or whole numbers, and run.</source>
   <translation>Genera muchos mapas igualmente probables de tipos de roca, suelos u otras clases que respetan las muestras. Elija las muestras y un campo de nombres o números enteros, y ejecute.</translation>
  </message>
  <message>
   <source>To simulate grades within these classes, give the realizations to a Gaussian simulation as its raster of rock types. Risk by zone gives each class's area with its interval.</source>
   <translation>Para simular leyes dentro de estas clases, dé las realizaciones a una simulación gaussiana como ráster de tipos de roca. «Riesgo por zona» da el área de cada clase con su intervalo.</translation>
  </message>
  <message>
   <source>The classes are cut from Gaussian fields, whose thresholds and variograms are fitted.</source>
   <translation>Las clases se obtienen truncando campos gaussianos, cuyos umbrales y variogramas se ajustan.</translation>
  </message>
  <message>
   <source>Points with a class, or a table or workbook with their coordinates.</source>
   <translation>Puntos con una clase, o una tabla o un libro con sus coordenadas.</translation>
  </message>
  <message>
   <source>An integer GeoTIFF with a band for each realization, and the classes' names and colours.</source>
   <translation>Un GeoTIFF de enteros con una banda por realización, y los nombres y colores de las clases.</translation>
  </message>
  <message>
   <source>Class field</source>
   <translation>Campo de clases</translation>
  </message>
  <message>
   <source>Names or whole numbers.</source>
   <translation>Nombres o números enteros.</translation>
  </message>
  <message>
   <source>What was chosen, with maps and checks of proportions, indicator variograms and contacts.</source>
   <translation>Lo que se eligió, con mapas y comprobaciones de proporciones, variogramas de indicadores y contactos.</translation>
  </message>
  <message>
   <source>That of the Gaussian fields behind the classes: one for all, or the text that a run returned.</source>
   <translation>El de los campos gaussianos que hay tras las clases: uno para todos, o el texto que devolvió una ejecución.</translation>
  </message>
  <message>
   <source>Rasters that the classes follow</source>
   <translation>Rásteres a los que siguen las clases</translation>
  </message>
  <message>
   <source>Amounts, such as elevation, that the classes' proportions follow.</source>
   <translation>Magnitudes, como la elevación, que siguen las proporciones de las clases.</translation>
  </message>
  <message>
   <source>Simulates a variable with the help of rasters that are known everywhere, such as elevation or geophysics, or together with other measured fields.</source>
   <translation>Simula una variable con ayuda de rásteres conocidos en toda el área, como la elevación o la geofísica, o junto con otros campos medidos.</translation>
  </message>
  <message>
   <source>Choose the samples, their field and the related data, and run. The correlations are estimated, and the maps keep them. Cross-validation shows whether the related data help.</source>
   <translation>Elija las muestras, su campo y los datos relacionados, y ejecute. Las correlaciones se estiman, y los mapas las conservan. «Validación cruzada» muestra si los datos relacionados ayudan.</translation>
  </message>
  <message>
   <source>If you give your own variogram for several fields, each term has a matrix of sills, such as '[0.1, 0; 0, 0.2] nugget + [0.9, 0.6; 0.6, 0.8] spherical(10)', for the field, the extra fields and the rasters in that order.</source>
   <translation>Si indica su propio variograma para varios campos, cada término lleva una matriz de mesetas, como '[0.1, 0; 0, 0.2] nugget + [0.9, 0.6; 0.6, 0.8] spherical(10)', para el campo, los campos adicionales y los rásteres, en ese orden.</translation>
  </message>
  <message>
   <source>Folder for the extra fields</source>
   <translation>Carpeta para los campos adicionales</translation>
  </message>
  <message>
   <source>The realizations and statistics of each extra field, in files named after it.</source>
   <translation>Las realizaciones y estadísticas de cada campo adicional, en archivos que llevan su nombre.</translation>
  </message>
  <message>
   <source>Correlation used</source>
   <translation>Correlación utilizada</translation>
  </message>
  <message>
   <source>Fast Gaussian simulation (GSGS)</source>
   <translation>Simulación gaussiana rápida (GSGS)</translation>
  </message>
  <message>
   <source>Draws many equally likely maps that pass through the samples, and vary from place to place as the samples do. Start here: choose the samples and a field, and run.</source>
   <translation>Genera muchos mapas igualmente probables que pasan por las muestras y varían de un lugar a otro igual que ellas. Empiece aquí: elija las muestras y un campo, y ejecute.</translation>
  </message>
  <message>
   <source>Each map is called a realization. Their mean is the best estimate, and their spread is its uncertainty. Give a threshold to map the chance of exceeding it.</source>
   <translation>Cada mapa se llama realización. Su media es la mejor estimación, y su dispersión es la incertidumbre de esta. Indique un umbral para cartografiar la probabilidad de superarlo.</translation>
  </message>
  <message>
   <source>This is generalized sequential Gaussian simulation (Dimitrakopoulos and Luo, 2004), which draws groups of cells at a time. It is faster and more accurate than SGS.</source>
   <translation>Se trata de la simulación secuencial gaussiana generalizada (Dimitrakopoulos y Luo, 2004), que simula las celdas por grupos. Es más rápida y más exacta que la SGS.</translation>
  </message>
  <message>
   <source>Probability-field simulation (p-field)</source>
   <translation>Simulación por campo de probabilidad (p-field)</translation>
  </message>
  <message>
   <source>Draws equally likely maps when you already have an estimate and its uncertainty for each cell, such as the rasters of a machine-learning model. Give those under Advanced. Without them, kriging supplies both.</source>
   <translation>Genera mapas igualmente probables cuando ya se tiene una estimación y su incertidumbre para cada celda, como los rásteres de un modelo de aprendizaje automático. Indíquelas en «Parámetros avanzados». Si faltan, el kriging proporciona ambas.</translation>
  </message>
  <message>
   <source>Neighbouring cells are drawn high or low together, by a field of probabilities. Its correlation is corrected for the samples (Neufeld, Ortiz and Deutsch), so the maps are not too smooth near them.</source>
   <translation>Un campo de probabilidades hace que las celdas vecinas salgan altas o bajas a la vez. Su correlación se corrige según las muestras (Neufeld, Ortiz y Deutsch), para que los mapas no sean demasiado suaves cerca de ellas.</translation>
  </message>
  <message>
   <source>Correct the covariance</source>
   <translation>Corregir la covarianza</translation>
  </message>
  <message>
   <source>Give the probability field the conditional correlation. Without it, realizations are too smooth near the samples.</source>
   <translation>Da al campo de probabilidad la correlación condicional. Sin ella, las realizaciones son demasiado suaves cerca de las muestras.</translation>
  </message>
  <message>
   <source>Probability field</source>
   <translation>Campo de probabilidad</translation>
  </message>
  <message>
   <source>The probabilities, from 0 to 1, with a band for each realization.</source>
   <translation>Las probabilidades, de 0 a 1, con una banda por realización.</translation>
  </message>
  <message>
   <source>Probabilities of those quantiles</source>
   <translation>Probabilidades de esos cuantiles</translation>
  </message>
  <message>
   <source>One for each band, as percentages or fractions, such as '5,25,50,75,95'.</source>
   <translation>Una por banda, en porcentajes o fracciones, como '5,25,50,75,95'.</translation>
  </message>
  <message>
   <source>Mean of each cell's distribution</source>
   <translation>Media de la distribución de cada celda</translation>
  </message>
  <message>
   <source>In the data's units. By default the distributions come from kriging.</source>
   <translation>En las unidades de los datos. Por defecto, las distribuciones proceden del kriging.</translation>
  </message>
  <message>
   <source>Standard deviation of each cell's distribution</source>
   <translation>Desviación estándar de la distribución de cada celda</translation>
  </message>
  <message>
   <source>In the data's units. The distribution is normal, or lognormal if the transform is the logarithm.</source>
   <translation>En las unidades de los datos. La distribución es normal, o lognormal si la transformación es el logaritmo.</translation>
  </message>
  <message>
   <source>Quantiles of each cell's distribution</source>
   <translation>Cuantiles de la distribución de cada celda</translation>
  </message>
  <message>
   <source>A band for each quantile, such as a quantile forest gives.</source>
   <translation>Una banda por cuantil, como las que da un bosque de regresión cuantílica.</translation>
  </message>
  <message>
   <source>Simulation at points</source>
   <translation>Simulación en puntos</translation>
  </message>
  <message>
   <source>Draws equally likely values at the points of a layer, such as wells, houses or planned holes, for one field or jointly for several. No grid is needed.</source>
   <translation>Genera valores igualmente probables en los puntos de una capa, como pozos, casas o sondeos previstos, para un campo o para varios a la vez. No hace falta cuadrícula.</translation>
  </message>
  <message>
   <source>This is vector simulation (Myers, 1989). It uses all samples at once, and suits up to a few thousand targets. The table has every realization, for questions about several points together.</source>
   <translation>Es la simulación vectorial (Myers, 1989). Usa todas las muestras a la vez y sirve para unos pocos miles de puntos objetivo. La tabla tiene cada realización, para preguntas sobre varios puntos juntos.</translation>
  </message>
  <message>
   <source>Points to simulate at</source>
   <translation>Puntos donde simular</translation>
  </message>
  <message>
   <source>The targets: a point layer, or a table with their coordinates.</source>
   <translation>Los puntos objetivo: una capa de puntos, o una tabla con sus coordenadas.</translation>
  </message>
  <message>
   <source>Decomposition</source>
   <translation>Descomposición</translation>
  </message>
  <message>
   <source>How the covariance is rooted. The first two are exact; the log bounds the polynomial's error.</source>
   <translation>Cómo se obtiene la raíz de la covarianza. Las dos primeras son exactas; el registro acota el error del polinomio.</translation>
  </message>
  <message>
   <source>Cholesky</source>
   <translation>Cholesky</translation>
  </message>
  <message>
   <source>Symmetric square root</source>
   <translation>Raíz cuadrada simétrica</translation>
  </message>
  <message>
   <source>Polynomial</source>
   <translation>Polinomio</translation>
  </message>
  <message>
   <source>Targets with their statistics</source>
   <translation>Puntos objetivo con sus estadísticas</translation>
  </message>
  <message>
   <source>Each field's mean, deviation, P10, P50 and P90, and the chance of exceeding the threshold.</source>
   <translation>La media, la desviación, P10, P50 y P90 de cada campo, y la probabilidad de superar el umbral.</translation>
  </message>
  <message>
   <source>A row for each target and realization, with the value of each field.</source>
   <translation>Una fila por punto objetivo y realización, con el valor de cada campo.</translation>
  </message>
  <message>
   <source>{name} at the targets</source>
   <translation>{name} en los puntos objetivo</translation>
  </message>
  <message>
   <source>Sequential Gaussian simulation (SGS)</source>
   <translation>Simulación secuencial gaussiana (SGS)</translation>
  </message>
  <message>
   <source>Draws many equally likely maps by the classic method: each cell in turn, from the kriging of the samples and of the cells drawn before it.</source>
   <translation>Genera muchos mapas equiprobables por el método clásico: celda por celda, a partir del kriging de las muestras y de las celdas ya simuladas.</translation>
  </message>
  <message>
   <source>Use it where a report or a standard asks for SGS. Otherwise GSGS gives the same kind of maps, faster and more accurately.</source>
   <translation>Úsela cuando un informe o una norma exija la SGS. En otro caso, la GSGS da el mismo tipo de mapas con más rapidez y exactitud.</translation>
  </message>
  <message>
   <source>PROBE lies outside the grid. Pick a point on it, or leave PROBE out.</source>
   <translation>PROBE queda fuera de la cuadrícula. Elija un punto dentro de ella u omita PROBE.</translation>
  </message>
  <message>
   <source>SciPy {version} has only a slow method for the cut. The outline is the same, but a large grid can take minutes. SciPy 1.8 or later, which comes with newer versions of QGIS, is faster.</source>
   <translation>SciPy {version} solo tiene un método lento para el corte. El contorno es el mismo, pero una cuadrícula grande puede tardar minutos. SciPy 1.8 o posterior, incluido en versiones más recientes de QGIS, es más rápido.</translation>
  </message>
  <message>
   <source>INPUT is a single map, which does not show what may be left. Give the stack of realizations that a simulation wrote to OUTPUT, not a mean or a map of probabilities.</source>
   <translation>INPUT es un solo mapa, que no muestra lo que puede quedar. Indique la pila de realizaciones que una simulación escribió en OUTPUT, no una media ni un mapa de probabilidades.</translation>
  </message>
  <message>
   <source>INPUT holds {count} realizations.</source>
   <translation>INPUT contiene {count} realizaciones.</translation>
  </message>
  <message>
   <source>INPUT was not written by condsim, so each of its {count} bands is taken for an equally likely map. If they are colours, dates, depths or statistics, the outline means nothing: simulate first.</source>
   <translation>INPUT no fue escrito por condsim, así que cada una de sus {count} bandas se toma como un mapa igualmente probable. Si son colores, fechas, profundidades o estadísticas, el contorno no significa nada: simule primero.</translation>
  </message>
  <message>
   <source>COST_RATIO is {value:g}. Give a number above 1: at 1 or less, digging never pays.</source>
   <translation>COST_RATIO es {value:g}. Indique un número mayor que 1: con 1 o menos, excavar nunca compensa.</translation>
  </message>
  <message>
   <source>CONFIDENCE and MOST_LEFT go together. For example, 90 and 5 mean 90% sure that at most 5% of the ground above the limit is left. Give both, or neither.</source>
   <translation>CONFIDENCE y MOST_LEFT van juntos. Por ejemplo, 90 y 5 significan un 90% de seguridad de que queda como máximo el 5% del terreno que supera el límite. Indique ambos o ninguno.</translation>
  </message>
  <message>
   <source>MOST_LEFT is in percent, so {value:g} leaves almost nothing. For a twentieth, give 5.</source>
   <translation>MOST_LEFT se expresa en porcentaje, así que {value:g} no deja casi nada. Para un veinteavo, indique 5.</translation>
  </message>
  <message>
   <source>WALL_COST is {width:.4g}, half a cell.</source>
   <translation>WALL_COST es {width:.4g}, media celda.</translation>
  </message>
  <message>
   <source>WALL_COST is {value:g}. Give a width in map units, or 0.</source>
   <translation>WALL_COST es {value:g}. Indique una anchura en unidades del mapa, o 0.</translation>
  </message>
  <message>
   <source>The mask must have one value for each row and column of the grid.</source>
   <translation>La máscara debe tener un valor por cada fila y columna de la cuadrícula.</translation>
  </message>
  <message>
   <source>New samples can be placed for amounts, but not for classes. Give a field of numbers.</source>
   <translation>Se pueden situar muestras nuevas para cantidades, pero no para clases. Indique un campo de números.</translation>
  </message>
  <message>
   <source>COUNT is {count}, but at most {most} places can be chosen at once. Take those first, and choose the next ones with their results.</source>
   <translation>COUNT es {count}, pero se pueden elegir como máximo {most} lugares a la vez. Muestree primero esos, y elija los siguientes con sus resultados.</translation>
  </message>
  <message>
   <source>COUNT is {count}, but the places to choose from number only {places}, so all of those are ranked. For more, add to CANDIDATES or lower CELL_SIZE.</source>
   <translation>COUNT es {count}, pero el número de lugares entre los que elegir es solo {places}, así que se ordenan todos. Para tener más, amplíe CANDIDATES o reduzca CELL_SIZE.</translation>
  </message>
  <message>
   <source>THRESHOLD is {threshold:g}, below the usual detection limit of {limit:g}. New samples will help less than is stated, unless the laboratory can measure down to the threshold.</source>
   <translation>THRESHOLD es {threshold:g}, inferior al límite de detección habitual de {limit:g}. Las muestras nuevas ayudarán menos de lo indicado, salvo que el laboratorio pueda medir valores tan bajos como el umbral.</translation>
  </message>
  <message>
   <source>`crs` is not known ({reason}). Give WKT or an EPSG code.</source>
   <translation>`crs` no se reconoce ({reason}). Indique WKT o un código EPSG.</translation>
  </message>
  <message>
   <source>No rock types were read. Give ROCK_TYPES or ROCK_FIELD.</source>
   <translation>No se leyó ningún tipo de roca. Indique ROCK_TYPES o ROCK_FIELD.</translation>
  </message>
  <message>
   <source>{name} is '{text}'. Give the year, the month and the day, as in 2025-03-31.</source>
   <translation>{name} es '{text}'. Indique el año, el mes y el día, como en 2025-03-31.</translation>
  </message>
  <message>
   <source>{name} is written as CSV. Give a file name that ends in .csv.</source>
   <translation>{name} se escribe como CSV. Indique un nombre de archivo que termine en .csv.</translation>
  </message>
  <message>
   <source>Name fewer {name}, or save it as CSV.</source>
   <translation>Indique menos {name}, o guárdelo como CSV.</translation>
  </message>
  <message>
   <source>Some substances have another name in OUTPUT, since theirs is too long for the format or is taken by another field: {names}. Give the new name as FIELD.</source>
   <translation>Algunas sustancias tienen otro nombre en OUTPUT, pues el suyo es demasiado largo para el formato o ya lo usa otro campo: {names}. Indique el nuevo nombre como FIELD.</translation>
  </message>
  <message>
   <source>Save it as CSV.</source>
   <translation>Guarde la salida como CSV.</translation>
  </message>
  <message>
   <source>{name} needs {count} fields, but its format holds only {most}. {cure}</source>
   <translation>{name} necesita {count} campos, pero su formato solo admite {most}. {cure}</translation>
  </message>
  <message>
   <source>'{name}' is not one of the substances. Choose one of: {names}.</source>
   <translation>'{name}' no es una de las sustancias. Elija una de estas: {names}.</translation>
  </message>
  <message>
   <source>The function must return a number, named numbers, or a value for each cell.</source>
   <translation>La función debe devolver un número, números con nombre o un valor por celda.</translation>
  </message>
  <message>
   <source>The stacks have different cells. Simulate them on one grid.</source>
   <translation>Las pilas tienen celdas distintas. Simúlelas en una misma cuadrícula.</translation>
  </message>
  <message>
   <source>The stacks hold {counts} realizations. Set REALIZATIONS to {least} or fewer.</source>
   <translation>Las pilas tienen {counts} realizaciones. Fije REALIZATIONS en {least} o menos.</translation>
  </message>
  <message>
   <source>The result is numbers, so there are no rasters to write. Leave those outputs out.</source>
   <translation>El resultado son números, así que no hay rásteres que escribir. Omita esas salidas.</translation>
  </message>
  <message>
   <source>The column area_above is in {unit}.</source>
   <translation>La columna area_above está en {unit}.</translation>
  </message>
  <message>
   <source>The result has not settled with {count} realizations, so another seed would give other figures. About {needed} would do.</source>
   <translation>El resultado no se ha estabilizado con {count} realizaciones, así que otra semilla daría otras cifras. Bastarían unas {needed}.</translation>
  </message>
  <message>
   <source>{name} is in longitude and latitude, which are no measure of distance. Give a projected `crs`.</source>
   <translation>{name} está en longitud y latitud, que no miden distancias. Indique un `crs` proyectado.</translation>
  </message>
  <message>
   <source>Heights and depths are multiplied by {factor:.6g}, into the unit of the map.</source>
   <translation>Las cotas y las profundidades se multiplican por {factor:.6g} para pasarlas a la unidad del mapa.</translation>
  </message>
  <message>
   <source>The coordinates of {name} are in {crs}.</source>
   <translation>Las coordenadas de {name} están en {crs}.</translation>
  </message>
  <message>
   <source>{name} cannot be projected to `crs` ({reason}). Give WKT or an EPSG code for its area.</source>
   <translation>{name} no se puede proyectar a `crs` ({reason}). Indique WKT o un código EPSG para su zona.</translation>
  </message>
  <message>
   <source>the points lie outside its area</source>
   <translation>los puntos quedan fuera de su área</translation>
  </message>
  <message>
   <source>SciPy's BLAS cannot be kept to one thread here, so condsim itself runs on one, to be safe.</source>
   <translation>Aquí no se puede limitar a un hilo el BLAS de SciPy, así que por seguridad condsim se ejecuta en uno solo.</translation>
  </message>
  <message>
   <source>The seed drawn for this run is {seed}.</source>
   <translation>La semilla elegida al azar para esta ejecución es {seed}.</translation>
  </message>
  <message>
   <source>Only a p-field run has a probability field. Leave OUTPUT_PFIELD out.</source>
   <translation>Solo la simulación por campo de probabilidad genera ese campo. Omita OUTPUT_PFIELD.</translation>
  </message>
  <message>
   <source>The extra fields help the main one but are not saved. Give OUTPUT_EXTRA to keep them.</source>
   <translation>Los campos adicionales ayudan al principal, pero no se guardan. Indique OUTPUT_EXTRA para conservarlos.</translation>
  </message>
  <message>
   <source>OUTPUT must end in .csv, .gpkg, .vtk, .vtu or .ply. That chooses its format.</source>
   <translation>OUTPUT debe terminar en .csv, .gpkg, .vtk, .vtu o .ply. Eso determina su formato.</translation>
  </message>
  <message>
   <source>INPUT is 2D, so its blocks have no height. Write .csv or .gpkg, or simulate with Z_STEP.</source>
   <translation>INPUT es 2D, así que sus bloques no tienen altura. Escriba .csv o .gpkg, o simule con Z_STEP.</translation>
  </message>
  <message>
   <source>The CRS of INPUT distorts, so the blocks' sizes on the map do not give their true volumes. Simulate in a local projection, or take volumes from zonalrisk.</source>
   <translation>El SRC de INPUT distorsiona, así que las dimensiones de los bloques en el mapa no dan sus volúmenes reales. Simule en una proyección local, o tome los volúmenes de zonalrisk.</translation>
  </message>
  <message>
   <source>{count:,} blocks have data, of {size:,}. Each has: {names}.</source>
   <translation>{count:,} bloques tienen datos, de {size:,}. Cada uno tiene: {names}.</translation>
  </message>
  <message>
   <source>The codes of the classes are: {classes}.</source>
   <translation>Los códigos de las clases son: {classes}.</translation>
  </message>
  <message>
   <source>INPUT holds classes, so THRESHOLD and QUANTILES have no effect. Leave them out.</source>
   <translation>INPUT contiene clases, así que THRESHOLD y QUANTILES no tienen efecto. Omítalos.</translation>
  </message>
  <message>
   <source>QUANTILES must be percentages from 0 to 100, such as '10,50,90'.</source>
   <translation>QUANTILES debe contener porcentajes de 0 a 100, como '10,50,90'.</translation>
  </message>
  <message>
   <source>QUANTILES are percentages, and all are below 1, so the blocks get only the very lowest values. For the median, give 50.</source>
   <translation>QUANTILES son porcentajes, y todos son menores que 1, así que los bloques reciben solo los valores más bajos. Para la mediana, indique 50.</translation>
  </message>
  <message>
   <source>INPUT is not in the data's units, so THRESHOLD has no effect. Give the stack or its mean.</source>
   <translation>INPUT no está en las unidades de los datos, así que THRESHOLD no tiene efecto. Indique la pila o su media.</translation>
  </message>
  <message>
   <source>SAMPLES and THRESHOLD are only drawn in the report. Ask for OUTPUT_REPORT.</source>
   <translation>SAMPLES y THRESHOLD solo se dibujan en el informe. Solicite OUTPUT_REPORT.</translation>
  </message>
  <message>
   <source>WIDTH has no effect without SAMPLES. Give the samples to draw, or leave it out.</source>
   <translation>WIDTH no tiene efecto sin SAMPLES. Indique las muestras que dibujar, u omítalo.</translation>
  </message>
  <message>
   <source>Write the section to a file, or cut the mean.</source>
   <translation>Escriba la sección en un archivo, o corte la media.</translation>
  </message>
  <message>
   <source>INPUT has no levels. Give a 3D raster, from a run with Z_STEP, as condsim wrote it.</source>
   <translation>INPUT no tiene niveles. Indique un ráster 3D, de una ejecución con Z_STEP, tal como lo escribió condsim.</translation>
  </message>
  <message>
   <source>INPUT has {bands} bands, which is no whole number of maps of {levels} levels. Use the whole raster.</source>
   <translation>INPUT tiene {bands} bandas, que no son un número entero de mapas de {levels} niveles. Use el ráster completo.</translation>
  </message>
  <message>
   <source>LINE is {length:.4g} long, far more than the grid is wide. Shorten it, and check its CRS.</source>
   <translation>LINE mide {length:.4g}, mucho más que la anchura de la cuadrícula. Acórtela y revise su SRC.</translation>
  </message>
  <message>
   <source>Shorten LINE, or cut the mean.</source>
   <translation>Acorte LINE, o corte la media.</translation>
  </message>
  <message>
   <source>LINE crosses no cell of INPUT that has data. Move it, and check its CRS.</source>
   <translation>LINE no cruza ninguna celda de INPUT con datos. Muévala y revise su SRC.</translation>
  </message>
  <message>
   <source>The line is {length:.6g} long, and {share:.0%} of it crosses cells with data.</source>
   <translation>La línea mide {length:.6g}, y el {share:.0%} de ella cruza celdas con datos.</translation>
  </message>
  <message>
   <source>INPUT is in depths, and does not know the ground along the line. So the section is drawn under flat ground at 0. For true heights, simulate with GROUND.</source>
   <translation>INPUT está en profundidades y no conoce el terreno a lo largo de la línea. Por eso la sección se dibuja bajo un terreno llano a cota 0. Para obtener cotas reales, simule con GROUND.</translation>
  </message>
  <message>
   <source>The levels are depths. The section shows them at their true heights, under the ground.</source>
   <translation>Los niveles son profundidades. La sección los muestra a su cota real, bajo el terreno.</translation>
  </message>
  <message>
   <source>The height of the ground is unknown along {share:.0%} of the line, and the section is empty there. Simulate with a GROUND that covers the grid.</source>
   <translation>La cota del terreno se desconoce en el {share:.0%} de la línea, y allí la sección queda vacía. Simule con un GROUND que cubra la cuadrícula.</translation>
  </message>
  <message>
   <source>Classes cannot be averaged to a stack of blocks. Ask for OUTPUT_PROBABILITIES instead.</source>
   <translation>Las clases no se pueden promediar en una pila de bloques. Pida OUTPUT_PROBABILITIES en su lugar.</translation>
  </message>
  <message>
   <source>INPUT has a single realization, which shows no uncertainty. Give the stack of a simulation.</source>
   <translation>INPUT tiene una sola realización, que no refleja la incertidumbre. Indique la pila de una simulación.</translation>
  </message>
  <message>
   <source>{name} is {size:g}, less than a cell of {step:g}. Give it in map units, not in cells.</source>
   <translation>{name} es {size:g}, menos que una celda de {step:g}. Indíquelo en unidades del mapa, no en celdas.</translation>
  </message>
  <message>
   <source>{name} was rounded to {size:g}, a whole number of cells, so the results are for blocks of that size. For the size that you gave, simulate with cells that divide it.</source>
   <translation>{name} se redondeó a {size:g}, un número entero de celdas, así que los resultados son para bloques de ese tamaño. Para el tamaño que indicó, simule con celdas que lo dividan exactamente.</translation>
  </message>
  <message>
   <source>Some cells have a value in some realizations and none in others, and get no statistics. If NoData means zero there, as for a depth of water, fill it first.</source>
   <translation>Algunas celdas tienen valor en unas realizaciones y no en otras, y quedan sin estadísticas. Si «sin datos» significa allí cero, como en una profundidad de agua, rellene antes esas celdas.</translation>
  </message>
  <message>
   <source>Use fewer targets, or fewer REALIZATIONS.</source>
   <translation>Use menos puntos objetivo o menos REALIZATIONS.</translation>
  </message>
  <message>
   <source>No target has a location. Check TARGETS, and any filter or selection.</source>
   <translation>Ningún punto objetivo tiene ubicación. Compruebe TARGETS y cualquier filtro o selección.</translation>
  </message>
  <message>
   <source>{count} targets have no location, and get no values. Fill in their coordinates in TARGETS.</source>
   <translation>{count} puntos objetivo no tienen ubicación y quedan sin valores. Complete sus coordenadas en TARGETS.</translation>
  </message>
  <message>
   <source>{count} targets lie far from all samples, so their values are only guesses from the samples as a whole. Check the CRS of TARGETS.</source>
   <translation>{count} puntos objetivo están lejos de todas las muestras, así que sus valores son solo conjeturas a partir del conjunto de las muestras. Compruebe el SRC de TARGETS.</translation>
  </message>
  <message>
   <source>Give `secondary` and `extra` as part of the `method`, or leave the `method` out.</source>
   <translation>Indique `secondary` y `extra` como parte de `method`, u omita `method`.</translation>
  </message>
  <message>
   <source>This SCHEME needs samples to test on. Give TEST_INPUT.</source>
   <translation>Este SCHEME necesita muestras de prueba. Indique TEST_INPUT.</translation>
  </message>
  <message>
   <source>TEST_INPUT does not go with this SCHEME. Leave one of them out.</source>
   <translation>TEST_INPUT no es compatible con este SCHEME. Omita uno de los dos.</translation>
  </message>
  <message>
   <source>INPUT is 2D, so OUTPUT_LEVELS has a single level. Simulate with Z_STEP for more.</source>
   <translation>INPUT es 2D, así que OUTPUT_LEVELS tiene un solo nivel. Simule con Z_STEP para obtener más.</translation>
  </message>
  <message>
   <source>The variogram has a Gaussian or very smooth structure, which has little screen effect: far cells still matter behind near ones. So the patches on the maps may have the wrong size. If the report's error η is above TOLERANCE, raise NEIGHBOURS.</source>
   <translation>El variograma tiene una estructura gaussiana o muy suave, con poco efecto pantalla: las celdas lejanas siguen importando detrás de las cercanas. Por eso las manchas de los mapas pueden tener un tamaño erróneo. Si el error η del informe supera TOLERANCE, aumente NEIGHBOURS.</translation>
  </message>
  <message>
   <source>None of the settings tried brings η within {tolerance:g}; the best gives {eta:.3f}. Raise TOLERANCE, or use another method.</source>
   <translation>Ninguno de los ajustes probados deja η dentro de {tolerance:g}; el mejor da {eta:.3f}. Aumente TOLERANCE o use otro método.</translation>
  </message>
  <message>
   <source>η is exact: every row of the covariance was computed.</source>
   <translation>η es exacto: se calcularon todas las filas de la covarianza.</translation>
  </message>
  <message>
   <source>η is estimated from {count} exact rows of the covariance. The variance ratio is exact at those cells, and each other cell shows the nearest of them.</source>
   <translation>η se estima a partir de {count} filas exactas de la covarianza. El cociente de varianzas es exacto en esas celdas, y cada una de las demás muestra el de la más cercana.</translation>
  </message>
  <message>
   <source>With these settings the realizations will not follow the variogram, so their patterns and the uncertainty over areas will be wrong.</source>
   <translation>Con estos ajustes las realizaciones no seguirán el variograma, por lo que sus patrones y la incertidumbre sobre áreas serán erróneos.</translation>
  </message>
  <message>
   <source>SEARCH_RADIUS={radius:g} is too short for the variogram's range of {range:g}: leave it out.</source>
   <translation>SEARCH_RADIUS={radius:g} es demasiado corto para el alcance del variograma, {range:g}: omítalo.</translation>
  </message>
  <message>
   <source>NEIGHBOURS={count} is too few for GROUP_SIZE={size}: raise it, or leave it out.</source>
   <translation>NEIGHBOURS={count} es muy poco para GROUP_SIZE={size}: auméntelo u omítalo.</translation>
  </message>
  <message>
   <source>NEIGHBOURS={count} is too few: raise it, or leave it out.</source>
   <translation>NEIGHBOURS={count} es muy poco: auméntelo u omítalo.</translation>
  </message>
  <message>
   <source>GROUP_SIZE={size} is too large: lower it, or leave it out.</source>
   <translation>GROUP_SIZE={size} es demasiado grande: redúzcalo u omítalo.</translation>
  </message>
  <message>
   <source>PATH is '{path}': choose '{midpoint}'.</source>
   <translation>PATH es '{path}': elija '{midpoint}'.</translation>
  </message>
  <message>
   <source>SEPARATE_NUGGET is off: turn it on.</source>
   <translation>SEPARATE_NUGGET está desactivado: actívelo.</translation>
  </message>
  <message>
   <source>Only classes have probabilities, a most likely class and an entropy. Leave those outputs out.</source>
   <translation>Solo las clases tienen probabilidades, clase más probable y entropía. Omita esas salidas.</translation>
  </message>
  <message>
   <source>in plan</source>
   <translation>en planta</translation>
  </message>
  <message>
   <source>vertical</source>
   <translation>vertical</translation>
  </message>
  <message>
   <source>Cross-validation needs at least 3 samples. Check INPUT and FIELD.</source>
   <translation>La validación cruzada necesita al menos 3 muestras. Revise INPUT y FIELD.</translation>
  </message>
  <message>
   <source>With over {count:,} samples, classes are held out in folds.</source>
   <translation>Con más de {count:,} muestras, las clases se apartan por grupos.</translation>
  </message>
  <message>
   <source>The most likely class is right for {found:.0%} of the samples, where the model claims {stated:.0%}, so the uncertainty is understated. Give a VARIOGRAM with a nugget (variation between close neighbours) or shorter ranges (smaller patches).</source>
   <translation>La clase más probable acierta en el {found:.0%} de las muestras, cuando el modelo afirma el {stated:.0%}, así que se subestima la incertidumbre. Indique un VARIOGRAM con pepita (variación entre vecinos cercanos) o con alcances más cortos (manchas más pequeñas).</translation>
  </message>
  <message>
   <source>TEST_INPUT has none of the classes of INPUT. Check TEST_FIELD.</source>
   <translation>TEST_INPUT no tiene ninguna de las clases de INPUT. Compruebe TEST_FIELD.</translation>
  </message>
  <message>
   <source>TEST_INPUT has classes that INPUT has not, which get a probability of zero: {names}. That makes the model look worse. Check that both layers spell their classes alike.</source>
   <translation>TEST_INPUT tiene clases que INPUT no tiene, y que reciben probabilidad cero: {names}. Eso hace que el modelo parezca peor. Compruebe que las clases se escriben igual en ambas capas.</translation>
  </message>
  <message>
   <source>`together` must have one label for each sample.</source>
   <translation>`together` debe tener una etiqueta por muestra.</translation>
  </message>
  <message>
   <source>{count} folds, drawn with the seed {seed}. The model is fitted anew without each.</source>
   <translation>{count} particiones, sorteadas con la semilla {seed}. El modelo se ajusta de nuevo al apartar cada una.</translation>
  </message>
  <message>
   <source>{count} samples have nothing in GROUP_FIELD, and are held out alone, so the model may look more accurate than it is. Fill in their groups.</source>
   <translation>{count} muestras no tienen nada en GROUP_FIELD y se apartan solas, así que el modelo puede parecer más exacto de lo que es. Complete sus grupos.</translation>
  </message>
  <message>
   <source>All samples have the same GROUP_FIELD, so none can be held out. Choose another.</source>
   <translation>Todas las muestras tienen el mismo GROUP_FIELD, así que no se puede apartar ninguna. Elija otro.</translation>
  </message>
  <message>
   <source>The samples form {count} groups, and each is held out whole.</source>
   <translation>Las muestras forman {count} grupos, y cada uno se aparta entero.</translation>
  </message>
  <message>
   <source>All samples lie in one block. Give a smaller BLOCK_SIZE.</source>
   <translation>Todas las muestras están en un mismo bloque. Reduzca BLOCK_SIZE.</translation>
  </message>
  <message>
   <source>The samples fall in {count} blocks of {size:.4g}.</source>
   <translation>Las muestras se reparten en {count} bloques de {size:.4g}.</translation>
  </message>
  <message>
   <source>The samples line up in holes: {along:.3g} from the next in their own, but {across:.3g} from another hole. So each is predicted from its own hole, and the model looks more accurate than it is between the holes. Give the holes' names as GROUP_FIELD.</source>
   <translation>Las muestras se alinean en sondeos: están a {along:.3g} de la siguiente del suyo, pero a {across:.3g} de otro sondeo. Así, cada una se predice a partir de su propio sondeo, y el modelo parece más exacto de lo que es entre sondeos. Indique los nombres de los sondeos en GROUP_FIELD.</translation>
  </message>
  <message>
   <source>There are too few samples, or too few places in plan, to score the means of groups.</source>
   <translation>Hay muy pocas muestras, o muy pocos lugares en planta, para evaluar las medias de grupos.</translation>
  </message>
  <message>
   <source>Some groups are not scored, since no model can be made without them, so the check of means over areas rests on the others alone: {reason}</source>
   <translation>Algunos grupos no se evalúan, pues sin ellos no se puede construir un modelo, así que la comprobación de las medias por áreas se basa solo en los demás: {reason}</translation>
  </message>
  <message>
   <source>Too few groups of samples could be predicted to score their means.</source>
   <translation>Se pudieron predecir muy pocos grupos de muestras para evaluar sus medias.</translation>
  </message>
  <message>
   <source>The 90% interval holds the mean of only {inside} of {count} groups of samples, so the uncertainty over areas is understated. Leave VARIOGRAM out if you gave one, or give a TREND_ORDER, or soil or rock types as DOMAIN_LAYER.</source>
   <translation>El intervalo del 90% contiene la media de solo {inside} de {count} grupos de muestras, así que la incertidumbre sobre áreas se subestima. Omita VARIOGRAM si lo indicó, o indique un TREND_ORDER, o tipos de suelo o de roca en DOMAIN_LAYER.</translation>
  </message>
  <message>
   <source>east-west</source>
   <translation>este-oeste</translation>
  </message>
  <message>
   <source>north-south</source>
   <translation>norte-sur</translation>
  </message>
  <message>
   <source>The samples have no third coordinate, so they cannot be drawn on a section.</source>
   <translation>Las muestras no tienen tercera coordenada, así que no se pueden dibujar en una sección.</translation>
  </message>
  <message>
   <source>`holes` must have one name for each sample.</source>
   <translation>`holes` debe tener un nombre por muestra.</translation>
  </message>
  <message>
   <source>{count} of the SAMPLES have no place, height or depth, and are not drawn. Fill those in.</source>
   <translation>{count} muestras de SAMPLES no tienen posición, cota o profundidad, y no se dibujan. Complete esos datos.</translation>
  </message>
  <message>
   <source>{count:,} samples lie within {width:g} of the line, on either side, and are drawn on the section.</source>
   <translation>{count:,} muestras están a {width:g} o menos de la línea, a uno u otro lado, y se dibujan en la sección.</translation>
  </message>
  <message>
   <source>No sample lies within {width:g} of the line. The nearest is {nearest:.4g} away. Raise WIDTH.</source>
   <translation>Ninguna muestra está a {width:g} o menos de la línea. La más cercana está a {nearest:.4g}. Aumente WIDTH.</translation>
  </message>
  <message>
   <source>No sample lies beside the line, so none is drawn. Check the CRS of SAMPLES.</source>
   <translation>Ninguna muestra está junto a la línea, así que no se dibuja ninguna. Revise el SRC de SAMPLES.</translation>
  </message>
  <message>
   <source>All the samples near the line lie above or below the section. Check that their heights or depths are those that INPUT was made from.</source>
   <translation>Todas las muestras cercanas a la línea quedan por encima o por debajo de la sección. Compruebe que sus cotas o profundidades son aquellas con las que se creó INPUT.</translation>
  </message>
  <message>
   <source>LINE must be a list of points, each with an x and a y.</source>
   <translation>LINE debe ser una lista de puntos, cada uno con una x y una y.</translation>
  </message>
  <message>
   <source>LINE has no length. Give a line through two places or more.</source>
   <translation>LINE no tiene longitud. Indique una línea que pase por dos posiciones o más.</translation>
  </message>
  <message>
   <source>The report draws the first {shown} of the {count} maps. OUTPUT has them all.</source>
   <translation>El informe dibuja los primeros {shown} de los {count} mapas. OUTPUT los tiene todos.</translation>
  </message>
  <message>
   <source>mean</source>
   <translation>media</translation>
  </message>
  <message>
   <source>standard deviation</source>
   <translation>desviación estándar</translation>
  </message>
  <message>
   <source>chance of exceeding {threshold:g}</source>
   <translation>probabilidad de superar {threshold:g}</translation>
  </message>
  <message>
   <source>most likely class</source>
   <translation>clase más probable</translation>
  </message>
  <message>
   <source>entropy</source>
   <translation>entropía</translation>
  </message>
  <message>
   <source>INPUT's realizations have different cells without data. A block stands for the cells with data in any of them, so totals over the blocks differ from those over the cells. Use INPUT itself for totals.</source>
   <translation>Las realizaciones de INPUT tienen distintas celdas sin datos. Un bloque representa las celdas con datos en cualquiera de ellas, por lo que los totales por bloques difieren de los totales por celdas. Para los totales, use directamente INPUT.</translation>
  </message>
  <message>
   <source>A value beyond a limit is scored as that limit, and so is any prediction of it beyond the limit.</source>
   <translation>Un valor más allá de un límite se evalúa como ese límite, y también toda predicción suya que lo rebase.</translation>
  </message>
  <message>
   <source>No held-out sample lies in a rock type that is simulated. Check the rock types.</source>
   <translation>Ninguna muestra apartada está en un tipo de roca que se simule. Revise los tipos de roca.</translation>
  </message>
  <message>
   <source>{count} samples lie in no simulated rock type, and are not scored.</source>
   <translation>{count} muestras no están en ningún tipo de roca simulado y no se evalúan.</translation>
  </message>
  <message>
   <source>The 90% interval holds only {share:.0%} of the values, so the uncertainty is understated. Leave VARIOGRAM out if you gave one, or give a TREND_ORDER, or soil or rock types as DOMAIN_LAYER.</source>
   <translation>El intervalo del 90% contiene solo el {share:.0%} de los valores, así que la incertidumbre se subestima. Omita VARIOGRAM si lo indicó, o indique un TREND_ORDER, o tipos de suelo o de roca en DOMAIN_LAYER.</translation>
  </message>
  <message>
   <source>azimuth {angle:g}°</source>
   <translation>azimut {angle:g}°</translation>
  </message>
  <message>
   <source>all directions</source>
   <translation>omnidireccional</translation>
  </message>
  <message>
   <source>The stack's CRS distorts areas, so they are given as on the ground.</source>
   <translation>El SRC de la pila deforma las áreas, así que se dan como sobre el terreno.</translation>
  </message>
  <message>
   <source>No zone holds a cell with data. Check that ZONES overlaps INPUT, and the CRS of both.</source>
   <translation>Ninguna zona contiene celdas con datos. Compruebe que ZONES se superpone a INPUT y revise el SRC de ambos.</translation>
  </message>
  <message>
   <source>{count} zones hold no cell with data, and get no figures. Check that they lie in the simulated area.</source>
   <translation>{count} zonas no contienen celdas con datos y quedan sin resultados. Compruebe que están dentro del área simulada.</translation>
  </message>
  <message>
   <source>In {count} zones, the area with data differs between realizations. NoData adds nothing to a total or an area, as is right for a depth of water. A mean is over the cells with data, in the realizations that have any. To count NoData as zero in the means too, fill it first.</source>
   <translation>En {count} zonas, el área con datos difiere entre realizaciones. Las celdas sin datos no añaden nada a un total ni a un área, como corresponde a una profundidad de agua. Una media se calcula sobre las celdas con datos, en las realizaciones que tienen alguna. Para que las celdas sin datos cuenten como cero también en las medias, rellénelas antes.</translation>
  </message>
  <message>
   <source>Leave it out, or see its help for when it counts.</source>
   <translation>Omítalo o consulte en su ayuda cuándo cuenta.</translation>
  </message>
  <message>
   <source>{name} has no effect here, so the result is the same as without it. {advice}</source>
   <translation>{name} no tiene efecto aquí, así que el resultado es el mismo que si se omite. {advice}</translation>
  </message>
  <message>
   <source>Cancelled. No output was changed.</source>
   <translation>Cancelado. No se modificó ninguna salida.</translation>
  </message>
  <message>
   <source>{name} is not installed.</source>
   <translation>{name} no está instalado.</translation>
  </message>
  <message>
   <source>{name} is installed, but does not load ({reason}).</source>
   <translation>{name} está instalado, pero no se carga ({reason}).</translation>
  </message>
  <message>
   <source>Install it with 'pip install --upgrade {package}'.</source>
   <translation>Instálelo con 'pip install --upgrade {package}'.</translation>
  </message>
  <message>
   <source>Run OSGeo4W Setup from QGIS's folder in the Start menu, and install python3-{package}.</source>
   <translation>Ejecute OSGeo4W Setup desde la carpeta de QGIS en el menú Inicio e instale python3-{package}.</translation>
  </message>
  <message>
   <source>It comes with QGIS for macOS, so install QGIS again from its official installer.</source>
   <translation>Viene con QGIS para macOS, así que instale QGIS de nuevo con su instalador oficial.</translation>
  </message>
  <message>
   <source>Install python3-{package} with your system's package manager.</source>
   <translation>Instale python3-{package} con el gestor de paquetes de su sistema.</translation>
  </message>
  <message>
   <source>If you added NumPy or {package} with pip, uninstall that copy first.</source>
   <translation>Si añadió NumPy o {package} con pip, desinstale antes esa copia.</translation>
  </message>
  <message>
   <source>condsim cannot run: {trouble}</source>
   <translation>condsim no puede ejecutarse: {trouble}</translation>
  </message>
  <message>
   <source>The kriging equations cannot be solved, since close points are too alike. Add a small nugget to VARIOGRAM.</source>
   <translation>Las ecuaciones de kriging no se pueden resolver, porque los puntos cercanos se parecen demasiado. Añada un pequeño efecto pepita a VARIOGRAM.</translation>
  </message>
  <message>
   <source>This run needs about {needed} of memory, and this computer has {present}. {cure}</source>
   <translation>Esta ejecución necesita alrededor de {needed} de memoria, y este equipo tiene {present}. {cure}</translation>
  </message>
  <message>
   <source>No cell is left to simulate, since the mask is false everywhere.</source>
   <translation>No queda ninguna celda que simular, pues la máscara es falsa en todas partes.</translation>
  </message>
  <message>
   <source>The ground must have one height for each row and column of the grid.</source>
   <translation>El terreno debe tener una cota por cada fila y columna de la cuadrícula.</translation>
  </message>
  <message>
   <source>All samples lie at one place. Add others, or for a map give an EXTENT or a TEMPLATE.</source>
   <translation>Todas las muestras están en un mismo lugar. Añada otras o, para un mapa, indique EXTENT o TEMPLATE.</translation>
  </message>
  <message>
   <source>Z_MAX lies below Z_MIN. Swap them.</source>
   <translation>Z_MAX es menor que Z_MIN. Intercámbielos.</translation>
  </message>
  <message>
   <source>With depths, Z_MIN is the least depth and Z_MAX the greatest. Swap them.</source>
   <translation>Con profundidades, Z_MIN es la menor y Z_MAX la mayor. Intercámbielos.</translation>
  </message>
  <message>
   <source>The grid has no cells. Give an EXTENT with a width and a height.</source>
   <translation>La cuadrícula no tiene celdas. Indique en EXTENT una extensión con anchura y altura.</translation>
  </message>
  <message>
   <source>COMPOSITE_LENGTH is negative. Give a length, or 0 to keep the intervals.</source>
   <translation>COMPOSITE_LENGTH es negativo. Indique una longitud, o 0 para conservar los intervalos.</translation>
  </message>
  <message>
   <source>COMPOSITE_LENGTH would give {count:,} composites, which is too many. Give a longer one.</source>
   <translation>COMPOSITE_LENGTH daría {count:,} compósitos, que son demasiados. Indique una longitud mayor.</translation>
  </message>
  <message>
   <source>CAP holds for all of {names}, so each is cut to the same number, whatever its unit. To cap only one, write it as '{first}={cap:g}'.</source>
   <translation>CAP se aplica a todos estos campos: {names}. Así, todos se recortan al mismo número, sea cual sea su unidad. Para recortar solo uno, escríbalo como '{first}={cap:g}'.</translation>
  </message>
  <message>
   <source>CAP names '{name}', which is not among the fields: {names}.</source>
   <translation>CAP nombra '{name}', que no está entre los campos: {names}.</translation>
  </message>
  <message>
   <source>'{name}': {count:,} composites are capped at {cap:g}, which removes {share:.1%} of the metal.</source>
   <translation>'{name}': {count:,} compósitos se recortan a {cap:g}, lo que elimina el {share:.1%} del metal.</translation>
  </message>
  <message>
   <source>{name} has no interval with a value. Give FIELDS or ROCK_FIELD, from: {names}.</source>
   <translation>{name} no tiene ningún intervalo con valor. Indique FIELDS o ROCK_FIELD, entre: {names}.</translation>
  </message>
  <message>
   <source>Composites are {length:g} long, as the commonest interval is. COMPOSITE_LENGTH changes this.</source>
   <translation>Los compósitos miden {length:g}, como el intervalo más frecuente. COMPOSITE_LENGTH lo cambia.</translation>
  </message>
  <message>
   <source>{layer} has several columns named '{name}'. Rename all but one.</source>
   <translation>{layer} tiene varias columnas llamadas '{name}'. Cambie el nombre de todas menos una.</translation>
  </message>
  <message>
   <source>A collar cannot be projected to the CRS. Correct its coordinates.</source>
   <translation>Una boca no se puede proyectar al SRC. Corrija sus coordenadas.</translation>
  </message>
  <message>
   <source>The collar lies far from all others. It is kept; check its coordinates.</source>
   <translation>La boca está lejos de todas las demás. Se conserva; revise sus coordenadas.</translation>
  </message>
  <message>
   <source>The collars are projected, but the azimuths are not: they count from the north of the new grid, which may differ from theirs by a few degrees. If that matters, correct them.</source>
   <translation>Las bocas se proyectan, pero los acimuts no: se miden desde el norte de la nueva cuadrícula, que puede diferir del suyo en unos grados. Si eso importa, corríjalos.</translation>
  </message>
  <message>
   <source>{name}: {count:,} rows have no value in any field. They are gaps, and do not count as zero.</source>
   <translation>{name}: {count:,} filas no tienen valor en ningún campo. Son huecos y no cuentan como cero.</translation>
  </message>
  <message>
   <source>The row has no rock type, so its composites have none.</source>
   <translation>La fila no tiene tipo de roca, así que sus compósitos tampoco.</translation>
  </message>
  <message>
   <source>These columns of {name} are not composited: {names}. If one holds grades, name it in FIELDS.</source>
   <translation>Estas columnas de {name} no se compositan: {names}. Si alguna contiene leyes, indíquela en FIELDS.</translation>
  </message>
  <message>
   <source>The hole has no interval with a value, and so no composite.</source>
   <translation>El sondeo no tiene ningún intervalo con valor y, por tanto, ningún compósito.</translation>
  </message>
  <message>
   <source>The hole's intervals go deeper than its stated depth. They are kept; check both.</source>
   <translation>Los intervalos del sondeo superan su profundidad declarada. Se conservan; revise ambos datos.</translation>
  </message>
  <message>
   <source>'{flags}' may mark non-detects, but is not used, so they would count as measured. If it is of '{name}', call it '{name}_flag'.</source>
   <translation>Puede que '{flags}' marque no detectados, pero no se usa, así que contarían como medidos. Si corresponde a '{name}', llámela '{name}_flag'.</translation>
  </message>
  <message>
   <source>The row is a blank, a standard or the like, and its values are left out. If it is a sample of the rock, correct its type.</source>
   <translation>La fila es un blanco, un estándar o similar, y sus valores se omiten. Si es una muestra de la roca, corrija su tipo.</translation>
  </message>
  <message>
   <source>'{name}' has no value at all, and stays empty. Check FIELDS.</source>
   <translation>'{name}' no tiene ningún valor y queda vacío. Revise FIELDS.</translation>
  </message>
  <message>
   <source>'{name}' has no usable value, which is a gap and not zero.</source>
   <translation>'{name}' no tiene un valor utilizable, lo que es un hueco y no un cero.</translation>
  </message>
  <message>
   <source>'{name}' is negative, and is averaged as it stands. If that is a code or a detection limit, give MISSING_CODES or NEGATIVE_LIMITS.</source>
   <translation>'{name}' es negativo y se promedia tal cual. Si es un código o un límite de detección, indique MISSING_CODES o NEGATIVE_LIMITS.</translation>
  </message>
  <message>
   <source>It is not clear which column of {name} has the rock types. Give ROCK_FIELD, from: {names}.</source>
   <translation>No está claro qué columna de {name} tiene los tipos de roca. Indique ROCK_FIELD, entre: {names}.</translation>
  </message>
  <message>
   <source>The rock type differs from a commoner one only in case, and counts as another. If it is not, mend it.</source>
   <translation>El tipo de roca solo difiere de otro más frecuente en las mayúsculas, y cuenta como distinto. Si no lo es, corríjalo.</translation>
  </message>
  <message>
   <source>The rock types are those of '{column}' in {name}, and composites stop where they change.</source>
   <translation>Los tipos de roca son los de '{column}' en {name}, y los compósitos terminan donde estos cambian.</translation>
  </message>
  <message>
   <source>No hole of {name} has a collar: '{hole}' in row {row} is none of {names}. Check the names.</source>
   <translation>Ningún sondeo de {name} tiene boca: '{hole}', en la fila {row}, no es ninguno de {names}. Revise los nombres.</translation>
  </message>
  <message>
   <source>The hole has no collar, so the row is left out. Add one, or correct the name.</source>
   <translation>El sondeo no tiene boca, así que la fila se omite. Añada una o corrija el nombre.</translation>
  </message>
  <message>
   <source>The hole's name differs from its collar's in case, spaces or zeros, and counts as the same.</source>
   <translation>El nombre del sondeo difiere del de su boca en mayúsculas, espacios o ceros, y cuenta como el mismo.</translation>
  </message>
  <message>
   <source>The collar lacks a name, a coordinate or a height, and is left out. Fill it in.</source>
   <translation>A la boca le falta el nombre, una coordenada o la cota, y se omite. Complétela.</translation>
  </message>
  <message>
   <source>No collar has a name, coordinates and a height. Check the columns.</source>
   <translation>Ninguna boca tiene nombre, coordenadas y cota. Revise las columnas.</translation>
  </message>
  <message>
   <source>A hole has two different collars. Remove or rename one.</source>
   <translation>Un sondeo tiene dos bocas distintas. Quite una o cámbiele el nombre.</translation>
  </message>
  <message>
   <source>Another collar has this name but for case or spaces, and another place. They count as two holes. If they are one, remove the wrong collar.</source>
   <translation>Otra boca tiene este nombre, salvo por mayúsculas o espacios, y otra posición. Cuentan como dos sondeos. Si son uno solo, elimine la boca errónea.</translation>
  </message>
  <message>
   <source>The collar is repeated, and counts once.</source>
   <translation>La boca está repetida y cuenta una sola vez.</translation>
  </message>
  <message>
   <source>COLUMNS names only one of x and y. Give both, or neither.</source>
   <translation>COLUMNS nombra solo x o solo y. Indique ambas o ninguna.</translation>
  </message>
  <message>
   <source>{name} has no coordinates. Give them in COLUMNS, as Name=x;Other=y, from: {names}.</source>
   <translation>{name} no tiene coordenadas. Indíquelas en COLUMNS, como Nombre=x;Otro=y, entre: {names}.</translation>
  </message>
  <message>
   <source>{name} has no column of heights, so all holes start at 0, as on level ground. If it has one, give it in COLUMNS, as Name=z.</source>
   <translation>{name} no tiene columna de cotas, así que todos los sondeos empiezan en 0, como en terreno llano. Si la tiene, indíquela en COLUMNS, como Nombre=z.</translation>
  </message>
  <message>
   <source>hole '{hole}', row {row}</source>
   <translation>sondeo '{hole}', fila {row}</translation>
  </message>
  <message>
   <source>{places}; and {count:,} more</source>
   <translation>{places}; y {count:,} más</translation>
  </message>
  <message>
   <source>{name}: {problem} See {places}.</source>
   <translation>{name}: {problem} Vea {places}.</translation>
  </message>
  <message>
   <source>hole '{hole}', rows {first} and {second}</source>
   <translation>sondeo '{hole}', filas {first} y {second}</translation>
  </message>
  <message>
   <source>A depth is negative or impossible. Give depths along the hole, from its collar; or MISSING_CODES.</source>
   <translation>Una profundidad es negativa o imposible. Indique profundidades a lo largo del sondeo, desde su boca; o bien MISSING_CODES.</translation>
  </message>
  <message>
   <source>FROM lies past TO. Correct the two.</source>
   <translation>FROM es mayor que TO. Corrija ambos.</translation>
  </message>
  <message>
   <source>FROM or TO is no number, so the row is left out. Fill it in.</source>
   <translation>FROM o TO no es un número, así que la fila se omite. Complétela.</translation>
  </message>
  <message>
   <source>FROM equals TO, so the row has no weight and is left out. To use it, correct its depths.</source>
   <translation>FROM es igual a TO, así que la fila no tiene peso y se omite. Para usarla, corrija sus profundidades.</translation>
  </message>
  <message>
   <source>The row repeats another, and counts once. If it is a different interval, correct its depths.</source>
   <translation>La fila repite otra y cuenta una sola vez. Si es un intervalo distinto, corrija sus profundidades.</translation>
  </message>
  <message>
   <source>Two intervals overlap. Correct their depths; of a sample and its duplicate, keep one.</source>
   <translation>Dos intervalos se solapan. Corrija sus profundidades; de una muestra y su duplicado, conserve solo uno.</translation>
  </message>
  <message>
   <source>The interval overlaps the next by a rounding error, and ends where that starts.</source>
   <translation>El intervalo se solapa con el siguiente por un error de redondeo, y termina donde este empieza.</translation>
  </message>
  <message>
   <source>A cell of '{name}' has a unit of its own. State one for all in the header, as in 'From (ft)'.</source>
   <translation>Una celda de '{name}' tiene su propia unidad. Indique una para todas en el encabezado, como en 'From (ft)'.</translation>
  </message>
  <message>
   <source>{name} has {names} in different units. Convert one of them.</source>
   <translation>{name} tiene {names} en unidades distintas. Convierta una de ellas.</translation>
  </message>
  <message>
   <source>{name} has no rows of data.</source>
   <translation>{name} no tiene filas de datos.</translation>
  </message>
  <message>
   <source>{name} has no column that is named as '{role}' is. Give it in COLUMNS, as Name={role}, from: {names}.</source>
   <translation>{name} no tiene ninguna columna con un nombre propio de '{role}'. Indíquela en COLUMNS, como Nombre={role}, entre: {names}.</translation>
  </message>
  <message>
   <source>COLUMNS names '{name}', which no table has. Choose from: {names}.</source>
   <translation>COLUMNS nombra '{name}', que no está en ninguna tabla. Elija entre: {names}.</translation>
  </message>
  <message>
   <source>{name} has several sheets. Name one, as in 'file.xlsx|layername=sheet', from: {names}.</source>
   <translation>{name} tiene varias hojas. Indique una, como en 'archivo.xlsx|layername=hoja', entre: {names}.</translation>
  </message>
  <message>
   <source>{name} is read from its sheet '{sheet}'.</source>
   <translation>{name} se lee de su hoja '{sheet}'.</translation>
  </message>
  <message>
   <source>COLUMNS names the role '{role}', which is not known. Choose from: {roles}.</source>
   <translation>COLUMNS nombra la función '{role}', que no se reconoce. Elija entre: {roles}.</translation>
  </message>
  <message>
   <source>The hole has no survey, and is taken to be vertical. If it is not, add one.</source>
   <translation>El sondeo no tiene mediciones de desviación y se supone vertical. Si no lo es, añada una.</translation>
  </message>
  <message>
   <source>There are no surveys, so all holes are taken to be vertical.</source>
   <translation>No hay mediciones de desviación, así que todos los sondeos se suponen verticales.</translation>
  </message>
  <message>
   <source>A depth is negative. Give depths along the hole, from its collar.</source>
   <translation>Una profundidad es negativa. Indique profundidades a lo largo del sondeo, desde su boca.</translation>
  </message>
  <message>
   <source>A dip or an azimuth is impossible. Correct it, or check DIP_SIGN and MISSING_CODES.</source>
   <translation>Una inclinación o un acimut es imposible. Corríjalo, o revise DIP_SIGN y MISSING_CODES.</translation>
  </message>
  <message>
   <source>The survey lacks a depth, an azimuth or a dip, and is left out. Fill it in.</source>
   <translation>A la medición le falta la profundidad, el acimut o la inclinación, y se omite. Complétela.</translation>
  </message>
  <message>
   <source>A hole has two directions at one depth. Remove one.</source>
   <translation>Un sondeo tiene dos direcciones a una misma profundidad. Quite una.</translation>
  </message>
  <message>
   <source>A hole doubles back: it turns by more than 90° between two surveys. Check their azimuths and dips.</source>
   <translation>Un sondeo vuelve sobre sí mismo: gira más de 90° entre dos mediciones. Revise sus acimuts e inclinaciones.</translation>
  </message>
  <message>
   <source>The hole turns by more than {angle}° from the survey above. That is followed; check the two for a slip.</source>
   <translation>El sondeo gira más de {angle}° desde la medición anterior. Se respeta ese giro; compruebe que no haya una errata en ninguna de las dos.</translation>
  </message>
  <message>
   <source>The survey is repeated, and counts once.</source>
   <translation>La medición está repetida y cuenta una sola vez.</translation>
  </message>
  <message>
   <source>The survey stands after a deeper one, and is put in order of depth.</source>
   <translation>La medición figura después de otra más profunda, y se ordena por profundidad.</translation>
  </message>
  <message>
   <source>{name}: '{column}' counts from the horizontal, and negative is down.</source>
   <translation>{name}: '{column}' se mide desde la horizontal, y negativo es hacia abajo.</translation>
  </message>
  <message>
   <source>{name}: '{column}' counts from the horizontal, and positive is down.</source>
   <translation>{name}: '{column}' se mide desde la horizontal, y positivo es hacia abajo.</translation>
  </message>
  <message>
   <source>{name}: '{column}' counts from the vertical, so that 0 is straight down.</source>
   <translation>{name}: '{column}' se mide desde la vertical, de modo que 0 es directamente hacia abajo.</translation>
  </message>
  <message>
   <source>{meaning} It could be meant otherwise, which would misplace all samples. Set DIP_SIGN.</source>
   <translation>{meaning} Podría significar otra cosa, lo que situaría mal todas las muestras. Indique DIP_SIGN.</translation>
  </message>
  <message>
   <source>The hole starts upward. If it goes down, correct the sign of its dip.</source>
   <translation>El sondeo empieza hacia arriba. Si desciende, corrija el signo de su inclinación.</translation>
  </message>
  <message>
   <source>The collars' coordinates are headed '{unit}', but their CRS is in {other}. Give the right CRS.</source>
   <translation>El encabezado de las coordenadas de las bocas indica '{unit}', pero su SRC está en {other}. Indique el SRC correcto.</translation>
  </message>
  <message>
   <source>The collars have no CRS, and their coordinates are taken to be in {unit}. If they are not, the holes are out of scale with the map: give CRS.</source>
   <translation>Las bocas no tienen SRC, y se supone que sus coordenadas están en {unit}. Si no es así, los sondeos no están a la escala del mapa: indique CRS.</translation>
  </message>
  <message>
   <source>Depths are in {depth}, but the collars' heights state no unit and are taken to be in {height}. If they are not, all samples lie at wrong heights. State the unit in their header, as in 'Z ({depth})'.</source>
   <translation>Las profundidades están en {depth}, pero las cotas de las bocas no indican unidad y se suponen en {height}. Si no es así, todas las muestras quedan a cotas erróneas. Indique la unidad en su encabezado, como en 'Z ({depth})'.</translation>
  </message>
  <message>
   <source>Heights are in {height}, but depths state no unit and are taken to be in {depth}. If they are not, all samples are misplaced along their holes. Set DEPTH_UNIT.</source>
   <translation>Las cotas están en {height}, pero las profundidades no indican unidad y se suponen en {depth}. Si no es así, todas las muestras quedan mal situadas a lo largo de sus sondeos. Indique DEPTH_UNIT.</translation>
  </message>
  <message>
   <source>No unit is stated, so depths, heights and coordinates are taken to have the same.</source>
   <translation>No se indica ninguna unidad, así que se supone la misma para profundidades, cotas y coordenadas.</translation>
  </message>
  <message>
   <source>Depths are in {depth}, as are from, to and length. The points' x, y and z are in {map}.</source>
   <translation>Las profundidades están en {depth}, al igual que from, to y length. Las x, y, z de los puntos están en {map}.</translation>
  </message>
  <message>
   <source>Depths state no unit, and are taken to be in {depth}; DEPTH_UNIT changes that. Z is in {map}.</source>
   <translation>Las profundidades no indican unidad y se suponen en {depth}; DEPTH_UNIT lo cambia. Z está en {map}.</translation>
  </message>
  <message>
   <source>ZONES has a vertex without finite coordinates. Repair its geometries.</source>
   <translation>ZONES tiene un vértice sin coordenadas finitas. Repare sus geometrías.</translation>
  </message>
  <message>
   <source>{name} takes a list of rasters. Put the one raster in a list.</source>
   <translation>{name} requiere una lista de rásteres. Ponga el ráster en una lista, aunque sea uno solo.</translation>
  </message>
  <message>
   <source>{count} results share their place, depth, date and substance with another, but differ widely from it, as in rows {rows}. They also differ in {names}. Say what that is in COLUMNS: {first}=substance, matrix, depth, date or kind; or {first}=none if they are repeats.</source>
   <translation>{count} resultados comparten posición, profundidad, fecha y sustancia con otro, pero difieren mucho de él, como en las filas {rows}. También difieren en {names}. Indique qué es eso en COLUMNS: {first}=substance, matrix, depth, date o kind; o {first}=none si son repeticiones.</translation>
  </message>
  <message>
   <source>{count} results share their place, depth, date and substance with another of a different value, as in rows {rows}. Nothing marks them as duplicates, but they are merged as REPEATS says. Check that they are repeats of one sample.</source>
   <translation>{count} resultados comparten posición, profundidad, fecha y sustancia con otro de distinto valor, como en las filas {rows}. Nada los marca como duplicados, pero se combinan según indica REPEATS. Compruebe que son repeticiones de una misma muestra.</translation>
  </message>
  <message>
   <source>They differ in {names}; if that matters, give its role in COLUMNS.</source>
   <translation>Difieren en {names}; si eso importa, indique su función en COLUMNS.</translation>
  </message>
  <message>
   <source>Some depths are negative, such as {depth:g}, so those samples are placed above the ground. If they are from below it, remove their minus signs.</source>
   <translation>Algunas profundidades son negativas, como {depth:g}, así que esas muestras se sitúan por encima del terreno. Si proceden de debajo, quíteles el signo menos.</translation>
  </message>
  <message>
   <source>All depths are negative, and are taken to count down from the ground.</source>
   <translation>Todas las profundidades son negativas, y se supone que se miden hacia abajo desde la superficie del terreno.</translation>
  </message>
  <message>
   <source>The depths state no unit and count as metres, so that a sample is {length:g} m long. If they are in centimetres or inches, write that in the header, as in 'From (cm)'.</source>
   <translation>Las profundidades no indican unidad y cuentan como metros, de modo que una muestra mide {length:g} m de largo. Si están en centímetros o pulgadas, escríbalo en el encabezado, como en 'From (cm)'.</translation>
  </message>
  <message>
   <source>The depths state no unit, and count as metres.</source>
   <translation>Las profundidades no indican unidad y cuentan como metros.</translation>
  </message>
  <message>
   <source>'{name}' is in '{unit}', which is no unit of length. Correct it, or give {name}=none in COLUMNS.</source>
   <translation>'{name}' está en '{unit}', que no es una unidad de longitud. Corríjala, o indique {name}=none en COLUMNS.</translation>
  </message>
  <message>
   <source>'{name}' is converted from {unit} to metres.</source>
   <translation>'{name}' se convierte de {unit} a metros.</translation>
  </message>
  <message>
   <source>The height of the ground is left empty. {reason}</source>
   <translation>La cota del terreno se deja vacía. {reason}</translation>
  </message>
  <message>
   <source>no result</source>
   <translation>sin resultado</translation>
  </message>
  <message>
   <source>{name} is left out: {reason}</source>
   <translation>{name} se omite: {reason}</translation>
  </message>
  <message>
   <source>{count} locations are spelled otherwise in {places}, such as '{own}' and '{other}', and count as one.</source>
   <translation>{count} ubicaciones se escriben de otro modo en {places}, como '{own}' y '{other}', y cuentan como la misma.</translation>
  </message>
  <message>
   <source>No column names the locations in {places}, so '{own}' is taken to be at '{other}', and so on. Check that.</source>
   <translation>Ninguna columna nombra las ubicaciones en {places}, así que se supone que '{own}' está en '{other}', y así sucesivamente. Compruébelo.</translation>
  </message>
  <message>
   <source>No location in {name} is found in {places}. Both need a column with the same names of locations; give it in COLUMNS, as Name=location. Their columns are: {names}; and {others}.</source>
   <translation>Ninguna ubicación de {name} se encuentra en {places}. Ambas tablas necesitan una columna con los mismos nombres de ubicaciones; indíquela en COLUMNS, como Nombre=location. Sus columnas son: {names}; y {others}.</translation>
  </message>
  <message>
   <source>{name} gives '{location}' two places, in rows {first} and {second}. Remove or rename one.</source>
   <translation>{name} da dos posiciones a '{location}', en las filas {first} y {second}. Elimine una o cámbiele el nombre.</translation>
  </message>
  <message>
   <source>{name} has no fields named as coordinates are. Give X_FIELD and Y_FIELD from among: {names}.</source>
   <translation>{name} no tiene campos con nombre de coordenadas. Indique X_FIELD e Y_FIELD de entre estos: {names}.</translation>
  </message>
  <message>
   <source>{name} has no coordinates. Give the table of places as LOCATIONS; or X_FIELD and Y_FIELD from among: {names}.</source>
   <translation>{name} no tiene coordenadas. Indique la tabla de posiciones como LOCATIONS; o X_FIELD e Y_FIELD de entre estos campos: {names}.</translation>
  </message>
  <message>
   <source>{first} and {second} give their places in different columns. Give them the same names, or read one sheet, as in file.xlsx|layername=sheet.</source>
   <translation>{first} y {second} dan sus posiciones en columnas distintas. Póngales los mismos nombres, o lea una sola hoja, como en archivo.xlsx|layername=hoja.</translation>
  </message>
  <message>
   <source>no place</source>
   <translation>sin posición</translation>
  </message>
  <message>
   <source>{count} results of {locations} locations have no coordinates, and are left out of the map: {names}. Add their places, or correct their names. The ledger lists them all.</source>
   <translation>{count} resultados de {locations} ubicaciones no tienen coordenadas y se omiten del mapa: {names}. Añada sus posiciones o corrija sus nombres. El registro de filas los enumera todos.</translation>
  </message>
  <message>
   <source>the depth cannot be read</source>
   <translation>no se puede leer la profundidad</translation>
  </message>
  <message>
   <source>{count} results have a depth that cannot be read or that ends above its start, and are left out: {names}. Write depths as 0.5-1, and see that a spreadsheet has not made dates of them.</source>
   <translation>{count} resultados tienen una profundidad que no se puede leer o que termina por encima de su inicio, y se omiten: {names}. Escriba las profundidades como 0.5-1, y compruebe que una hoja de cálculo no las haya convertido en fechas.</translation>
  </message>
  <message>
   <source>no name</source>
   <translation>sin nombre</translation>
  </message>
  <message>
   <source>the value is not a number</source>
   <translation>el valor no es un número</translation>
  </message>
  <message>
   <source>flagged as rejected</source>
   <translation>calificado como rechazado</translation>
  </message>
  <message>
   <source>no value</source>
   <translation>sin valor</translation>
  </message>
  <message>
   <source>{reason} Until then it is left out.</source>
   <translation>{reason} Hasta entonces se omite.</translation>
  </message>
  <message>
   <source>a non-detect without any limit</source>
   <translation>un no detectado sin ningún límite</translation>
  </message>
  <message>
   <source>from {source} to {target}</source>
   <translation>de {source} a {target}</translation>
  </message>
  <message>
   <source>{source} cannot be converted to {target}</source>
   <translation>{source} no se puede convertir a {target}</translation>
  </message>
  <message>
   <source>no unit</source>
   <translation>sin unidad</translation>
  </message>
  <message>
   <source>'{name}' is in {unit}. {count} results in {others} measure something else, and are left out. To map those, give their unit as UNIT.</source>
   <translation>'{name}' está en {unit}. {count} resultados en {others} miden otra cosa y se omiten. Para cartografiarlos, indique su unidad como UNIT.</translation>
  </message>
  <message>
   <source>'{name}' has as many results in {first} as in {second}, which cannot be mixed. Choose one as UNIT.</source>
   <translation>'{name}' tiene tantos resultados en {first} como en {second}, que no se pueden mezclar. Elija una de las dos como UNIT.</translation>
  </message>
  <message>
   <source>into the mean of its place and depth</source>
   <translation>en la media de su posición y profundidad</translation>
  </message>
  <message>
   <source>not the latest</source>
   <translation>no es el más reciente</translation>
  </message>
  <message>
   <source>not the highest</source>
   <translation>no es el más alto</translation>
  </message>
  <message>
   <source>a limit that agrees with another result there</source>
   <translation>un límite que concuerda con otro resultado del mismo punto</translation>
  </message>
  <message>
   <source>not among the substances asked for</source>
   <translation>no está entre las sustancias pedidas</translation>
  </message>
  <message>
   <source>The results are read from: {names}.</source>
   <translation>Los resultados se leen de: {names}.</translation>
  </message>
  <message>
   <source>{name} has column names, but no rows below them.</source>
   <translation>{name} tiene nombres de columna, pero ninguna fila debajo.</translation>
  </message>
  <message>
   <source>No result is left to map. The reasons are: {reasons}. Check the table, and the roles in COLUMNS.</source>
   <translation>No queda ningún resultado que cartografiar. Los motivos son: {reasons}. Revise la tabla y las funciones en COLUMNS.</translation>
  </message>
  <message>
   <source>{count} results are converted to the unit of their substance.</source>
   <translation>{count} resultados se convierten a la unidad de su sustancia.</translation>
  </message>
  <message>
   <source>UNIT is '{unit}', to which no result can be converted. The results are in: {units}.</source>
   <translation>UNIT es '{unit}', a la que no se puede convertir ningún resultado. Los resultados están en: {units}.</translation>
  </message>
  <message>
   <source>no stated unit</source>
   <translation>unidad no indicada</translation>
  </message>
  <message>
   <source>These substances cannot be given in {unit}, and keep their own unit: {names}. Give any THRESHOLD for them in their own.</source>
   <translation>Estas sustancias no se pueden expresar en {unit} y conservan su propia unidad: {names}. Si les da un THRESHOLD, expréselo en esa unidad propia.</translation>
  </message>
  <message>
   <source>{count} results repeat another at their place and depth.</source>
   <translation>{count} resultados repiten otro en su misma posición y profundidad.</translation>
  </message>
  <message>
   <source>{count} points have results of several dates, from {first} to {last}.</source>
   <translation>{count} puntos tienen resultados de varias fechas, del {first} al {last}.</translation>
  </message>
  <message>
   <source>Each takes their mean. For one period give DATE_FROM and DATE_TO, or choose another in REPEATS.</source>
   <translation>Cada uno toma la media de sus resultados. Para un solo período, indique DATE_FROM y DATE_TO, o elija otra opción en REPEATS.</translation>
  </message>
  <message>
   <source>Each takes the highest.</source>
   <translation>Cada uno toma el más alto.</translation>
  </message>
  <message>
   <source>Each takes the latest.</source>
   <translation>Cada uno toma el más reciente.</translation>
  </message>
  <message>
   <source>'{name}' holds {texts}, which may mark non-detects of {values}. Say what it is in COLUMNS: {name}=flag, {name}=detected if yes means detected, {name}=undetected, or {name}=none. Beside several substances, rename it after its own, as {first}_flag.</source>
   <translation>'{name}' contiene {texts}, lo que puede marcar no detectados de {values}. Indique qué es en COLUMNS: {name}=flag, {name}=detected si «sí» significa detectado, {name}=undetected o {name}=none. Si hay varias sustancias, póngale el nombre de la suya, como {first}_flag.</translation>
  </message>
  <message>
   <source>quality control: {word}</source>
   <translation>control de calidad: {word}</translation>
  </message>
  <message>
   <source>{count} results are of quality control, not samples, and are left out: {texts}.</source>
   <translation>{count} resultados son de control de calidad, no de muestras, y se omiten: {texts}.</translation>
  </message>
  <message>
   <source>marked as not to be reported</source>
   <translation>marcado como no notificable</translation>
  </message>
  <message>
   <source>{count} results are marked as not to be reported, and are left out.</source>
   <translation>{count} resultados están marcados como no notificables y se omiten.</translation>
  </message>
  <message>
   <source>no substance is named</source>
   <translation>no se nombra ninguna sustancia</translation>
  </message>
  <message>
   <source>{count} rows name no substance, and are left out. Fill it in.</source>
   <translation>{count} filas no nombran ninguna sustancia y se omiten. Complete ese dato.</translation>
  </message>
  <message>
   <source>unknown kind of sample: {word}</source>
   <translation>tipo de muestra desconocido: {word}</translation>
  </message>
  <message>
   <source>{count} results are of kinds that are not known, and repeat a sample. They may be spikes, and are left out: {texts}. If they are duplicates, write DUP as their kind.</source>
   <translation>{count} resultados son de tipos desconocidos y repiten una muestra. Pueden ser muestras fortificadas, y se omiten: {texts}. Si son duplicados, escriba DUP como su tipo.</translation>
  </message>
  <message>
   <source>{count} results are of kinds of sample that are not known, and count as samples of the ground: {texts}. If they are of quality control, write QC as their kind.</source>
   <translation>{count} resultados son de tipos de muestra desconocidos y cuentan como muestras del terreno: {texts}. Si son de control de calidad, escriba QC como su tipo.</translation>
  </message>
  <message>
   <source>SUBSTANCES names '{name}', of which the table has no sample. Choose from: {names}.</source>
   <translation>SUBSTANCES nombra '{name}', de la que la tabla no tiene ninguna muestra. Elija entre: {names}.</translation>
  </message>
  <message>
   <source>{count} results seem to be of a substance that is asked for, but have another name and are left out: {texts}. To use them, give them all one name in the file.</source>
   <translation>{count} resultados parecen ser de una sustancia solicitada, pero tienen otro nombre y se omiten: {texts}. Para usarlos, deles a todos un mismo nombre en el archivo.</translation>
  </message>
  <message>
   <source>no matrix is stated</source>
   <translation>no se indica la matriz</translation>
  </message>
  <message>
   <source>other matrix: {word}</source>
   <translation>otra matriz: {word}</translation>
  </message>
  <message>
   <source>The matrix is '{name}'. {count} results of others are left out: {texts}. MATRIX chooses another.</source>
   <translation>La matriz es '{name}'. Se omiten {count} resultados de otras: {texts}. Con MATRIX se elige otra.</translation>
  </message>
  <message>
   <source>{count} results are not of the ground itself, and are left out: {texts}. MATRIX chooses them.</source>
   <translation>{count} resultados no son del terreno en sí y se omiten: {texts}. Se pueden elegir con MATRIX.</translation>
  </message>
  <message>
   <source>MATRIX is '{name}', but the results are of: {names}. Choose one of those, or none.</source>
   <translation>MATRIX es '{name}', pero los resultados son de: {names}. Elija una de esas, o ninguna.</translation>
  </message>
  <message>
   <source>no stated matrix</source>
   <translation>matriz no indicada</translation>
  </message>
  <message>
   <source>The table has as many results of '{first}' as of '{second}'. Choose one as MATRIX.</source>
   <translation>La tabla tiene tantos resultados de '{first}' como de '{second}'. Elija una de las dos como MATRIX.</translation>
  </message>
  <message>
   <source>Dates have the day first.</source>
   <translation>Las fechas llevan primero el día.</translation>
  </message>
  <message>
   <source>Dates have the month first.</source>
   <translation>Las fechas llevan primero el mes.</translation>
  </message>
  <message>
   <source>The date '{date}' may be {first} or {second}, and that matters here. Say which in DATE_ORDER.</source>
   <translation>La fecha '{date}' puede ser {first} o {second}, y aquí eso importa. Indique cuál en DATE_ORDER.</translation>
  </message>
  <message>
   <source>{name} needs dates, and the table has none. Name their column in COLUMNS, as Name=date.</source>
   <translation>{name} necesita fechas, y la tabla no tiene ninguna. Nombre su columna en COLUMNS, como Nombre=date.</translation>
  </message>
  <message>
   <source>{count} results have no date that can be read, and {effect}. Correct them: {texts}.</source>
   <translation>{count} resultados no tienen una fecha legible y {effect}. Corríjalos: {texts}.</translation>
  </message>
  <message>
   <source>are left out</source>
   <translation>se excluyen</translation>
  </message>
  <message>
   <source>count as the earliest</source>
   <translation>cuentan como los más antiguos</translation>
  </message>
  <message>
   <source>no date</source>
   <translation>sin fecha</translation>
  </message>
  <message>
   <source>outside the dates</source>
   <translation>fuera del período</translation>
  </message>
  <message>
   <source>{count} results lie outside the dates, and are left out.</source>
   <translation>{count} resultados quedan fuera del período y se omiten.</translation>
  </message>
  <message>
   <source>No result lies from DATE_FROM to DATE_TO. The dates run from {first} to {last}.</source>
   <translation>No hay ningún resultado entre DATE_FROM y DATE_TO. Las fechas van del {first} al {last}.</translation>
  </message>
  <message>
   <source>{name} has two columns that may hold the results, '{first}' and '{second}', and they differ. Say which in COLUMNS, as {first}=value.</source>
   <translation>{name} tiene dos columnas que pueden contener los resultados, '{first}' y '{second}', y difieren. Indique cuál en COLUMNS, como {first}=value.</translation>
  </message>
  <message>
   <source>{name} is an AGS file without chemical results, which stand in the groups ERES, ELRG or GCHM.</source>
   <translation>{name} es un archivo AGS sin resultados químicos, que van en los grupos ERES, ELRG o GCHM.</translation>
  </message>
  <message>
   <source>{name} has no column of results. Give each column its role in COLUMNS, as in Name=substance;Name=value. Its columns are: {names}.</source>
   <translation>{name} no tiene columna de resultados. Indique la función de cada columna en COLUMNS, como en Nombre=substance;Nombre=value. Sus columnas son: {names}.</translation>
  </message>
  <message>
   <source>{name} names substances in '{substance}', but it is not clear which column holds their results: {names}. Say which in COLUMNS, as {first}=value. If each of those columns is a substance, give {substance}=none. If each is a sample, transpose the table.</source>
   <translation>{name} nombra sustancias en '{substance}', pero no está claro qué columna contiene sus resultados: {names}. Indique cuál en COLUMNS, como {first}=value. Si cada una de esas columnas es una sustancia, indique {substance}=none. Si cada una es una muestra, transponga la tabla.</translation>
  </message>
  <message>
   <source>{parameter} is '{name}', which {layer} does not have. Choose one of: {names}.</source>
   <translation>{parameter} es '{name}', que no existe en {layer}. Elija entre: {names}.</translation>
  </message>
  <message>
   <source>Sample coordinates must have one row for each sample, and two or three columns.</source>
   <translation>Las coordenadas de las muestras deben tener una fila por muestra, y dos o tres columnas.</translation>
  </message>
  <message>
   <source>Values, weights and errors must have one number for each sample.</source>
   <translation>Los valores, los pesos y los errores deben tener un número por muestra.</translation>
  </message>
  <message>
   <source>`censored` must be -1 for below the value, +1 for above it, and otherwise 0.</source>
   <translation>`censored` debe ser -1 para por debajo del valor, +1 para por encima y 0 en los demás casos.</translation>
  </message>
  <message>
   <source>{name} holds negative numbers. Use zero or more.</source>
   <translation>{name} contiene números negativos. Use valores mayores o iguales que cero.</translation>
  </message>
  <message>
   <source>`relative_errors` are shares, such as 0.2 for 20%, but one is {value:g}. Divide by 100.</source>
   <translation>`relative_errors` son proporciones, como 0.2 para el 20%, pero una es {value:g}. Divida entre 100.</translation>
  </message>
  <message>
   <source>'{name}': names that differ only in letter case are one class: {labels}.</source>
   <translation>'{name}': los nombres que solo difieren en mayúsculas y minúsculas son una sola clase: {labels}.</translation>
  </message>
  <message>
   <source>'{name}': names that differ only in letter case are merged into one class: {labels}. If they are different classes, rename one of each.</source>
   <translation>'{name}': los nombres que solo difieren en mayúsculas y minúsculas se combinan en una sola clase: {labels}. Si son clases distintas, cambie un nombre de cada par.</translation>
  </message>
  <message>
   <source>The grid is 3D but the samples have no heights. Give Z_FIELD, or leave Z_STEP out.</source>
   <translation>La cuadrícula es 3D, pero las muestras no tienen cota. Indique Z_FIELD u omita Z_STEP.</translation>
  </message>
  <message>
   <source>No sample has both a location and a class. Check FIELD, and any filter or selection.</source>
   <translation>Ninguna muestra tiene a la vez ubicación y clase. Compruebe FIELD y cualquier filtro o selección.</translation>
  </message>
  <message>
   <source>No sample has both a location and a number in '{name}'. Check FIELD, and any filter or selection.</source>
   <translation>Ninguna muestra tiene a la vez una ubicación y un número en '{name}'. Revise FIELD y cualquier filtro o selección.</translation>
  </message>
  <message>
   <source>Left out {count} samples without a value or a location.</source>
   <translation>Se excluyeron {count} muestras sin valor o sin ubicación.</translation>
  </message>
  <message>
   <source>WEIGHT_FIELD holds no number above zero. Choose another field, or none.</source>
   <translation>WEIGHT_FIELD no contiene ningún número mayor que cero. Elija otro campo, o ninguno.</translation>
  </message>
  <message>
   <source>{count} samples have no weight, and get the mean weight, which may bias the histogram. Fill in WEIGHT_FIELD for them.</source>
   <translation>{count} muestras no tienen peso y reciben el peso medio, lo que puede sesgar el histograma. Complete WEIGHT_FIELD para ellas.</translation>
  </message>
  <message>
   <source>{count} samples have no stated error, and count as exact.</source>
   <translation>{count} muestras no tienen error declarado y cuentan como exactas.</translation>
  </message>
  <message>
   <source>{count} values beyond a limit give way to others at the same place.</source>
   <translation>{count} valores más allá de un límite ceden ante otros del mismo lugar.</translation>
  </message>
  <message>
   <source>Most places have several different values, which are averaged. If they are of different depths, dates or substances, filter the layer or work in 3D, with Z_STEP and DEPTH_FIELD or Z_FIELD.</source>
   <translation>La mayoría de las posiciones tienen varios valores distintos, que se promedian. Si son de distintas profundidades, fechas o sustancias, filtre la capa o trabaje en 3D, con Z_STEP y DEPTH_FIELD o Z_FIELD.</translation>
  </message>
  <message>
   <source>Merged {count} samples at {places} repeated locations into their means; at {differing} the values differed.</source>
   <translation>Se fusionaron {count} muestras de {places} ubicaciones repetidas en sus medias; en {differing} de ellas los valores diferían.</translation>
  </message>
  <message>
   <source>{count} samples repeat a location, and count once.</source>
   <translation>{count} muestras repiten una ubicación y cuentan una sola vez.</translation>
  </message>
  <message>
   <source>{count} places have samples of different classes, and take the commonest. If they are of different depths or dates, filter the layer or work in 3D.</source>
   <translation>{count} lugares tienen muestras de clases distintas y toman la más frecuente. Si son de distintas profundidades o fechas, filtre la capa o trabaje en 3D.</translation>
  </message>
  <message>
   <source>Midpoint</source>
   <translation>Punto medio</translation>
  </message>
  <message>
   <source>Multiple grids</source>
   <translation>Cuadrículas múltiples</translation>
  </message>
  <message>
   <source>Random</source>
   <translation>Aleatorio</translation>
  </message>
  <message>
   <source>Row-wise</source>
   <translation>Por filas</translation>
  </message>
  <message>
   <source>Spiral from the centre</source>
   <translation>En espiral desde el centro</translation>
  </message>
  <message>
   <source>Outward from the samples</source>
   <translation>Desde las muestras hacia fuera</translation>
  </message>
  <message>
   <source>Multi-collocated</source>
   <translation>Multicolocalizado</translation>
  </message>
  <message>
   <source>Full</source>
   <translation>Completo</translation>
  </message>
  <message>
   <source>Strictly collocated</source>
   <translation>Estrictamente colocalizado</translation>
  </message>
  <message>
   <source>Stepwise transform</source>
   <translation>Transformación por pasos</translation>
  </message>
  <message>
   <source>{name} is {value}. Give a finite number.</source>
   <translation>{name} es {value}. Indique un número finito.</translation>
  </message>
  <message>
   <source>{name} is {value}. Give a number above zero.</source>
   <translation>{name} es {value}. Indique un número mayor que cero.</translation>
  </message>
  <message>
   <source>{first} and {second} go together. Give both, or neither.</source>
   <translation>{first} y {second} van juntos. Indique ambos o ninguno.</translation>
  </message>
  <message>
   <source>A gap in the mask near {x:.7g}, {y:.7g} parts samples that differ far more than other neighbours. Distances are straight lines, so values leak across that barrier, and the maps beside it are wrong and too sure. Run each side with its own MASK and only its own samples. Or, where the algorithm has rock types, make each side one in DOMAIN_LAYER.</source>
   <translation>Un hueco de la máscara cerca de {x:.7g}, {y:.7g} separa muestras que difieren mucho más que otras vecinas. Las distancias se miden en línea recta, así que los valores se filtran a través de esa barrera, y los mapas junto a ella son erróneos y demasiado seguros. Ejecute cada lado con su propia MASK y solo con sus propias muestras. O bien, si el algoritmo admite tipos de roca, haga de cada lado uno en DOMAIN_LAYER.</translation>
  </message>
  <message>
   <source>{share:.0%} of the grid lies beyond the samples, {distance} or more from the nearest.</source>
   <translation>El {share:.0%} de la cuadrícula queda más allá de las muestras, a {distance} o más de la más cercana.</translation>
  </message>
  <message>
   <source>{share:.0%} of the grid lies beyond the samples, with none within {distance} horizontally and {height} in height.</source>
   <translation>El {share:.0%} de la cuadrícula queda más allá de las muestras, sin ninguna a menos de {distance} en horizontal y {height} en altura.</translation>
  </message>
  <message>
   <source>The maps there show the model's assumptions, which can be far off, and every mean and total includes them.</source>
   <translation>Allí los mapas muestran los supuestos del modelo, que pueden estar muy equivocados, y todas las medias y los totales los incluyen.</translation>
  </message>
  <message>
   <source>Give a MASK around the ground that was sampled.</source>
   <translation>Indique una MASK en torno al terreno muestreado.</translation>
  </message>
  <message>
   <source>Draw the MASK closer around the samples, or sample that ground.</source>
   <translation>Ciña más la MASK a las muestras, o muestree ese terreno.</translation>
  </message>
  <message>
   <source>Z_MIN and Z_MAX limit the heights.</source>
   <translation>Z_MIN y Z_MAX limitan las alturas.</translation>
  </message>
  <message>
   <source>OUTPUT_BEYOND shows where the samples end.</source>
   <translation>OUTPUT_BEYOND muestra dónde terminan las muestras.</translation>
  </message>
  <message>
   <source>map units</source>
   <translation>unidades de mapa</translation>
  </message>
  <message>
   <source>'{name}' looks like directions, or other values that start again after {period:.4g}: neighbouring samples have {high:g} and {low:g}. They are averaged as plain numbers, which gives the opposite direction. Map their sine and their cosine instead, with {period:.4g} as a full turn, and join the two with atan2.</source>
   <translation>'{name}' parece contener direcciones, u otros valores que vuelven a empezar después de {period:.4g}: hay muestras vecinas con {high:g} y {low:g}. Se promedian como números corrientes, lo que da la dirección opuesta. Cartografíe en su lugar su seno y su coseno, con {period:.4g} como vuelta completa, y combine ambos con atan2.</translation>
  </message>
  <message>
   <source>THRESHOLD is the limit of one substance, but there are several. Name one of: {names}.</source>
   <translation>THRESHOLD es el límite de una sola sustancia, pero hay varias. Nombre una de estas: {names}.</translation>
  </message>
  <message>
   <source>{count} results are only bounds, and may lie on either side of {limit}. The maps are less sure there. If a decision hangs on them, have them analysed again.</source>
   <translation>{count} resultados solo están acotados, y pueden quedar a cualquier lado de {limit}. Los mapas son menos seguros allí. Si una decisión depende de ellos, pida que se repitan los análisis.</translation>
  </message>
  <message>
   <source>The limit is taken to be {limit}, and {name} is given in that unit.</source>
   <translation>Se toma {limit} como límite, y {name} se da en esa unidad.</translation>
  </message>
  <message>
   <source>If the limit is in another unit, give that as UNIT.</source>
   <translation>Si el límite está en otra unidad, indíquela en UNIT.</translation>
  </message>
  <message>
   <source>The file states no unit for {name}, so THRESHOLD is compared with its bare numbers. Check its unit.</source>
   <translation>El archivo no indica la unidad de {name}, así que THRESHOLD se compara con sus números tal cual. Compruebe su unidad.</translation>
  </message>
  <message>
   <source>If the limit is in another unit, convert it.</source>
   <translation>Si el límite está en otra unidad, conviértalo.</translation>
  </message>
  <message>
   <source>The limit, {limit}, is below the lowest result of {name}, {value}, so all the ground may exceed it.</source>
   <translation>El límite, {limit}, está por debajo del resultado más bajo de {name}, {value}, así que todo el terreno puede superarlo.</translation>
  </message>
  <message>
   <source>The limit, {limit}, is far above the highest result of {name}, {value}, so the site looks clean.</source>
   <translation>El límite, {limit}, está muy por encima del resultado más alto de {name}, {value}, así que el sitio parece limpio.</translation>
  </message>
  <message>
   <source>{count} samples lie far from all others: {samples}. They are used, since the grid covers them, and can distort the maps if they are misplaced. Check their coordinates.</source>
   <translation>{count} muestras están lejos de todas las demás: {samples}. Se usan, porque la cuadrícula las cubre, y pueden distorsionar los mapas si están mal situadas. Revise sus coordenadas.</translation>
  </message>
  <message>
   <source>{count} samples lie far from all others, and are left out: {samples}. Check their coordinates for a zero, a lost minus sign or digit, x and y swapped, or another UTM zone.</source>
   <translation>{count} muestras están lejos de todas las demás y se omiten: {samples}. Compruebe si en sus coordenadas hay un cero, falta un signo menos o un dígito, x e y están intercambiadas, o la zona UTM es otra.</translation>
  </message>
  <message>
   <source>the value {value} at {x:.10g}, {y:.10g}</source>
   <translation>el valor {value} en {x:.10g}, {y:.10g}</translation>
  </message>
  <message>
   <source>'{name}': {count} values are {code:g}, which looks like a code for missing, but they count as measured and distort the results. If it is a code, add it to MISSING_CODES.</source>
   <translation>'{name}': {count} valores son {code:g}, que parece un código de valor ausente, pero cuentan como medidos y distorsionan los resultados. Si es un código, añádalo a MISSING_CODES.</translation>
  </message>
  <message>
   <source>'{name}': {count} values such as {code:g} are negative, apart from all others, and count as measured. If that means 'below {limit:g}', set NEGATIVE_LIMITS; if it means missing, set MISSING_CODES.</source>
   <translation>'{name}': {count} valores como {code:g} son negativos, están separados de todos los demás y cuentan como medidos. Si eso significa 'menor que {limit:g}', active NEGATIVE_LIMITS; si significa ausente, indique MISSING_CODES.</translation>
  </message>
  <message>
   <source>'{name}': {count} values such as {value:g} lie far from all others, which run from {low:g} to {high:g}. They weigh heavily in means and totals. Check them for a wrong unit or a slip.</source>
   <translation>'{name}': {count} valores como {value:g} están lejos de todos los demás, que van de {low:g} a {high:g}. Pesan mucho en medias y totales. Revise si hay una unidad equivocada o una errata.</translation>
  </message>
  <message>
   <source>'{name}' has a class '{label}', which is mapped like any other. If that means missing, list it in MISSING_CODES.</source>
   <translation>'{name}' tiene una clase '{label}', que se cartografía como cualquier otra. Si significa que falta el dato, inclúyala en MISSING_CODES.</translation>
  </message>
  <message>
   <source>'{name}' has {count} different values, such as {examples}, so it looks continuous. Simulate it with gsgs, or first group it into a few classes with the field calculator.</source>
   <translation>'{name}' tiene {count} valores distintos, como {examples}, así que parece continuo. Simúlelo con gsgs, o agrúpelo antes en pocas clases con la calculadora de campos.</translation>
  </message>
  <message>
   <source>'{name}' has {count} different values in {samples} samples, as labels do. Choose a field of classes.</source>
   <translation>'{name}' tiene {count} valores distintos en {samples} muestras, como las etiquetas. Elija un campo de clases.</translation>
  </message>
  <message>
   <source>'{name}' has fewer than two classes, so there is nothing to simulate. Choose another FIELD.</source>
   <translation>'{name}' tiene menos de dos clases, así que no hay nada que simular. Elija otro FIELD.</translation>
  </message>
  <message>
   <source>The field '{name}' does not hold numbers. Choose another.</source>
   <translation>El campo '{name}' no contiene números. Elija otro.</translation>
  </message>
  <message>
   <source>'{name}': {count} values are the code {code:g} for missing.</source>
   <translation>'{name}': {count} valores son el código {code:g} de valor faltante.</translation>
  </message>
  <message>
   <source>'{name}' has numbers in brackets, such as '{text}', which count as measured and positive. If they are negative, write them with a minus sign; if they are detection limits, with &lt;.</source>
   <translation>'{name}' tiene números entre paréntesis, como '{text}', que cuentan como medidos y positivos. Si son negativos, escríbalos con signo menos; si son límites de detección, con &lt;.</translation>
  </message>
  <message>
   <source>'{name}' is read with decimal commas.</source>
   <translation>'{name}' se lee con comas decimales.</translation>
  </message>
  <message>
   <source>The field '{name}' holds text such as {texts}, not numbers. Choose another.</source>
   <translation>El campo '{name}' contiene texto como {texts}, no números. Elija otro.</translation>
  </message>
  <message>
   <source>The field '{name}' mixes units: '{first}' and '{second}'. Convert all its values to one unit.</source>
   <translation>El campo '{name}' mezcla unidades: '{first}' y '{second}'. Convierta todos sus valores a una sola unidad.</translation>
  </message>
  <message>
   <source>{name} is in {own}, but FIELD is in {main}. Convert one of them.</source>
   <translation>{name} está en {own}, pero FIELD está en {main}. Convierta uno de los dos.</translation>
  </message>
  <message>
   <source>'{name}': {count} cells are not numbers, and are left out, which may bias the map: {texts}. Correct them, or name them in MISSING_CODES if they mean that nothing was measured.</source>
   <translation>'{name}': {count} celdas no son números y se omiten, lo que puede sesgar el mapa: {texts}. Corríjalas, o nómbrelas en MISSING_CODES si significan que no se midió nada.</translation>
  </message>
  <message>
   <source>count as half the limit</source>
   <translation>cuentan como la mitad del límite</translation>
  </message>
  <message>
   <source>count as the limit</source>
   <translation>cuentan como el límite</translation>
  </message>
  <message>
   <source>count as zero</source>
   <translation>cuentan como cero</translation>
  </message>
  <message>
   <source>'{name}': {count} values below a detection limit {rule}, which can bias the maps. BELOW_LIMIT changes this.</source>
   <translation>'{name}': {count} valores inferiores a un límite de detección {rule}, lo que puede sesgar los mapas. Puede cambiarlo con BELOW_LIMIT.</translation>
  </message>
  <message>
   <source>'{name}': {count} values above a limit count as that limit, so they are too low. Put in the measured values if you have them.</source>
   <translation>'{name}': {count} valores superiores a un límite cuentan como ese límite, así que son demasiado bajos. Introduzca los valores medidos, si los tiene.</translation>
  </message>
  <message>
   <source>'{name}' is read as degrees, minutes and seconds.</source>
   <translation>'{name}' se lee como grados, minutos y segundos.</translation>
  </message>
  <message>
   <source>'{name}' mixes plain numbers with angles such as '{text}', which are read as degrees, so some samples may lie in the wrong place. Write all in one way.</source>
   <translation>'{name}' mezcla números simples con ángulos como '{text}', que se leen como grados, así que algunas muestras pueden quedar mal situadas. Escríbalos todos de la misma forma.</translation>
  </message>
  <message>
   <source>The letter O in '{name}' can mean west (oeste, ouest) or east (Ost, oost). Rename the column to '{name} (W)' or '{name} (E)'.</source>
   <translation>La letra O en '{name}' puede significar oeste (también ouest) o este (Ost, oost). Cambie el nombre de la columna a '{name} (W)' o '{name} (E)'.</translation>
  </message>
  <message>
   <source>The coordinates of {name} look like degrees, but are taken as they are for those of the projected CRS, so the samples may lie in the wrong place. If they are degrees, name their columns longitude and latitude.</source>
   <translation>Las coordenadas de {name} parecen grados, pero se toman tal cual como las del SRC proyectado, así que las muestras pueden quedar mal situadas. Si son grados, llame a sus columnas longitude y latitude.</translation>
  </message>
  <message>
   <source>{name} has latitudes beyond 90°, such as {latitude:g}, but would be sound with x and y swapped. Swap them: x is the longitude.</source>
   <translation>{name} tiene latitudes mayores de 90°, como {latitude:g}, pero sería correcto con x e y intercambiadas. Intercámbielas: x es la longitud.</translation>
  </message>
  <message>
   <source>{name} covers more than half of the globe. condsim measures distances on a plane, which cannot hold that. Filter it to one region at a time.</source>
   <translation>{name} abarca más de la mitad del globo. condsim mide las distancias en un plano, en el que eso no cabe. Aplique un filtro para tratar una región cada vez.</translation>
  </message>
  <message>
   <source>{name} covers much of the globe, up to {distance:,.0f} km from its middle. condsim measures distances on a plane, where they are then wrong by a tenth or more. Filter it to one region at a time.</source>
   <translation>{name} abarca gran parte del globo, hasta {distance:,.0f} km desde su centro. condsim mide las distancias en un plano, donde tienen entonces un error de una décima parte o más. Aplique un filtro para tratar una región cada vez.</translation>
  </message>
  <message>
   <source>{count} points of {name} cannot be projected, and are left out: {places}. Check their coordinates.</source>
   <translation>{count} puntos de {name} no se pueden proyectar y se omiten: {places}. Revise sus coordenadas.</translation>
  </message>
  <message>
   <source>{name} has two pairs of coordinates that lay its rows out differently: {used}, and {other}. Choose one with X_FIELD and Y_FIELD.</source>
   <translation>{name} tiene dos pares de coordenadas que disponen sus filas de forma distinta: {used}, y {other}. Elija uno con X_FIELD e Y_FIELD.</translation>
  </message>
  <message>
   <source>Some rows of {name} have a place only in {other}. They are left out, since the coordinates are {used}. Fill those in, or choose the others with X_FIELD and Y_FIELD.</source>
   <translation>Algunas filas de {name} solo tienen posición en {other}. Se omiten, pues las coordenadas son {used}. Complete estas, o elija las otras con X_FIELD e Y_FIELD.</translation>
  </message>
  <message>
   <source>'{name}' may hold UTM zones, but all rows are taken to be in one CRS, so those of other zones would lie far from their true place. If it does, rename it to 'utm_zone'.</source>
   <translation>'{name}' puede contener zonas UTM, pero se supone que todas las filas están en un mismo SRC, así que las de otras zonas quedarían lejos de su posición real. Si las contiene, cambie su nombre a 'utm_zone'.</translation>
  </message>
  <message>
   <source>{count} rows state no zone or CRS, while the others have several. They are left out; fill it in.</source>
   <translation>{count} filas no indican zona ni SRC, mientras que las demás tienen varios. Se omiten; complete ese dato.</translation>
  </message>
  <message>
   <source>The rows lie in several UTM zones, which may be north or south of the equator. Set CRS to one of these zones, such as EPSG:{north} or EPSG:{south}.</source>
   <translation>Las filas están en varias zonas UTM, que pueden estar al norte o al sur del ecuador. Indique en CRS una de esas zonas, como EPSG:{north} o EPSG:{south}.</translation>
  </message>
  <message>
   <source>The UTM zones are taken to be on WGS 84. For another datum, set CRS to one of its zones.</source>
   <translation>Se supone que las zonas UTM están en WGS 84. Para otro datum, indique en CRS una de sus zonas.</translation>
  </message>
  <message>
   <source>Rows of other UTM zones are moved into CRS as if on WGS 84, and may be off by some tens of metres. If that matters, reproject each zone's rows in QGIS first.</source>
   <translation>Las filas de otras zonas UTM se transforman a CRS como si estuvieran en WGS 84, y pueden desviarse algunas decenas de metros. Si eso importa, reproyecte antes en QGIS las filas de cada zona.</translation>
  </message>
  <message>
   <source>{count} rows cannot be moved from {source}, which they state, to {target}. Check them.</source>
   <translation>{count} filas no se pueden transformar de {source}, que es lo que indican, a {target}. Revíselas.</translation>
  </message>
  <message>
   <source>{count} rows state that they are in {source}, and are moved to {target}.</source>
   <translation>{count} filas indican que están en {source}, y se transforman a {target}.</translation>
  </message>
  <message>
   <source>{name} is an AGS3 file, which is not read. Ask for it as AGS4, or convert it to that.</source>
   <translation>{name} es un archivo AGS3, que no se lee. Pídalo en AGS4 o conviértalo a ese formato.</translation>
  </message>
  <message>
   <source>{name} has the group {group} twice, with different headings or units. Keep one of them.</source>
   <translation>{name} tiene el grupo {group} dos veces, con distintos encabezados o unidades. Conserve solo uno.</translation>
  </message>
  <message>
   <source>hidden in the workbook</source>
   <translation>oculta en el libro de cálculo</translation>
  </message>
  <message>
   <source>labelled as a total or a mean</source>
   <translation>rotulada como total o media</translation>
  </message>
  <message>
   <source>a remark or a footnote</source>
   <translation>una observación o una nota al pie</translation>
  </message>
  <message>
   <source>the header again</source>
   <translation>el encabezado repetido</translation>
  </message>
  <message>
   <source>a total or another statistic</source>
   <translation>un total u otro estadístico</translation>
  </message>
  <message>
   <source>{name} is an AGS4 file, which keeps its places and its results in separate groups. Make a layer of it with "Prepare samples" (the algorithm `samples`), and give that layer.</source>
   <translation>{name} es un archivo AGS4, que guarda las posiciones y los resultados en grupos separados. Conviértalo en una capa con «Preparar muestras» (el algoritmo `samples`) e indique esa capa.</translation>
  </message>
  <message>
   <source>{name} cannot be opened at '{path}' ({reason}).</source>
   <translation>{name} no se puede abrir en '{path}' ({reason}).</translation>
  </message>
  <message>
   <source>{name} is larger than {size:,} MB, which is the most that is read. Split it, or drop some columns.</source>
   <translation>{name} ocupa más de {size:,} MB, que es lo máximo que se lee. Divídalo o quite algunas columnas.</translation>
  </message>
  <message>
   <source>{name} has hidden sheets, which are read only if they are named: {names}.</source>
   <translation>{name} tiene hojas ocultas, que solo se leen si se nombran: {names}.</translation>
  </message>
  <message>
   <source>{name} has several sheets that could hold the samples: {names}. Only '{sheet}' is read. To read another, name it, as in 'file.xlsx|layername=sheet'.</source>
   <translation>{name} tiene varias hojas que podrían contener las muestras: {names}. Solo se lee '{sheet}'. Para leer otra, indique su nombre, como en 'archivo.xlsx|layername=hoja'.</translation>
  </message>
  <message>
   <source>{name} has no sheet '{sheet}'. Choose one of: {names}.</source>
   <translation>{name} no tiene la hoja '{sheet}'. Elija una de estas: {names}.</translation>
  </message>
  <message>
   <source>{name} has a row for each substance and a column for each sample. Make a layer of it with "Prepare samples" (the algorithm `samples`), and give that layer.</source>
   <translation>{name} tiene una fila por sustancia y una columna por muestra. Conviértalo en una capa con «Preparar muestras» (el algoritmo `samples`) e indique esa capa.</translation>
  </message>
  <message>
   <source>{name}: the column names are in row {number}, and the titles above them are skipped.</source>
   <translation>{name}: los nombres de las columnas están en la fila {number}, y los títulos que hay encima se omiten.</translation>
  </message>
  <message>
   <source>{name} has hidden columns, which are read like the others: {names}.</source>
   <translation>{name} tiene columnas ocultas, que se leen como las demás: {names}.</translation>
  </message>
  <message>
   <source>units or other details of the columns</source>
   <translation>unidades u otros detalles de las columnas</translation>
  </message>
  <message>
   <source>{name} is empty. Give a table with a row for each sample.</source>
   <translation>{name} está vacío. Indique una tabla con una fila por muestra.</translation>
  </message>
  <message>
   <source>{name} has no row of column names, so its first row counts as data.</source>
   <translation>{name} no tiene fila de nombres de columna, así que su primera fila cuenta como datos.</translation>
  </message>
  <message>
   <source>{name} has more than {count:,} lines, which is the most that is read. Split it.</source>
   <translation>{name} tiene más de {count:,} líneas, que es lo máximo que se lee. Divídalo.</translation>
  </message>
  <message>
   <source>{name} is no table: it is not text, or has a line without an end. Save it as CSV.</source>
   <translation>{name} no es una tabla: no es texto, o tiene una línea sin fin. Guárdelo como CSV.</translation>
  </message>
  <message>
   <source>{name} has a quotation mark on line {number} that is not closed. Remove it, or close it.</source>
   <translation>{name} tiene en la línea {number} unas comillas sin cerrar. Quítelas o ciérrelas.</translation>
  </message>
  <message>
   <source>{name} has {count} column names, but a row with {cells} cells on line {number}: '{row}'. Put quotes around any value that holds the separator, such as a decimal comma, and leave no cell out.</source>
   <translation>{name} tiene {count} nombres de columna, pero una fila con {cells} celdas en la línea {number}: '{row}'. Ponga entre comillas todo valor que contenga el separador, como una coma decimal, y no omita ninguna celda.</translation>
  </message>
  <message>
   <source>{name} is a web page or an XML file, whatever its name. Open it in Excel, and save it as .xlsx.</source>
   <translation>{name} es una página web o un archivo XML, se llame como se llame. Ábralo en Excel y guárdelo como .xlsx.</translation>
  </message>
  <message>
   <source>{name}: {code} is the code of SGeMS for no value, and counts as an empty cell.</source>
   <translation>{name}: {code} es el código de SGeMS para la ausencia de valor, y cuenta como una celda vacía.</translation>
  </message>
  <message>
   <source>{name} has a column for each sample, and is read as a row for each result.</source>
   <translation>{name} tiene una columna por muestra, y se lee como una fila por resultado.</translation>
  </message>
  <message>
   <source>{name} has hidden columns of samples, which are read like the others.</source>
   <translation>{name} tiene columnas de muestras ocultas, que se leen como las demás.</translation>
  </message>
  <message>
   <source>{name} seems to have a column for each sample, but cannot be understood: row {number} {fault}. Transpose it, so that it has a row for each sample and a column for each substance.</source>
   <translation>{name} parece tener una columna por muestra, pero no se puede interpretar: la fila {number} {fault}. Transponga la tabla para que tenga una fila por muestra y una columna por sustancia.</translation>
  </message>
  <message>
   <source>starts a second block of samples</source>
   <translation>inicia un segundo bloque de muestras</translation>
  </message>
  <message>
   <source>details of the samples</source>
   <translation>detalles de las muestras</translation>
  </message>
  <message>
   <source>has a result in a column that names no sample</source>
   <translation>tiene un resultado en una columna que no nombra ninguna muestra</translation>
  </message>
  <message>
   <source>a heading or a remark</source>
   <translation>un título o una observación</translation>
  </message>
  <message>
   <source>has results, but names no substance</source>
   <translation>tiene resultados, pero no nombra ninguna sustancia</translation>
  </message>
  <message>
   <source>{name} unpacks to more than {size:,} MB, which is the most that is read. Save the table as CSV.</source>
   <translation>{name} ocupa más de {size:,} MB al descomprimirse, que es lo máximo que se lee. Guarde la tabla como CSV.</translation>
  </message>
  <message>
   <source>{name} starts as a workbook does, but is no whole workbook ({reason}). Save it again, or as CSV.</source>
   <translation>{name} empieza como un libro de cálculo, pero no es un libro completo ({reason}). Guárdelo de nuevo, o como CSV.</translation>
  </message>
  <message>
   <source>{name} has a sheet of more than {count:,} rows, which Excel cannot hold. Save the table as CSV.</source>
   <translation>{name} tiene una hoja de más de {count:,} filas, que Excel no admite. Guarde la tabla como CSV.</translation>
  </message>
  <message>
   <source>{name} has more cells than are read from a workbook, which is about {count:,}. Save the table as CSV.</source>
   <translation>{name} tiene más celdas de las que se leen de un libro de cálculo, que son unas {count:,}. Guarde la tabla como CSV.</translation>
  </message>
  <message>
   <source>{name} has a password, is older than Excel 97, or is no workbook. Save it as .xlsx, without a password.</source>
   <translation>{name} tiene contraseña, es anterior a Excel 97 o no es un libro de cálculo. Guárdelo como .xlsx, sin contraseña.</translation>
  </message>
  <message>
   <source>{name} is a binary workbook (.xlsb), which is not read. Save it as .xlsx.</source>
   <translation>{name} es un libro de cálculo binario (.xlsb), que no se lee. Guárdelo como .xlsx.</translation>
  </message>
  <message>
   <source>'{text}' in the field '{name}' is ambiguous: the mark could be for decimals or for thousands. Write the field's numbers with a decimal point and no other mark.</source>
   <translation>'{text}' en el campo '{name}' es ambiguo: el separador podría ser decimal o de miles. Escriba los números del campo con punto decimal y sin ningún otro separador.</translation>
  </message>
  <message>
   <source>X_FIELD is '{x}', which is named as a northing, so the map may be mirrored. X_FIELD is the easting or longitude: swap it with Y_FIELD, '{y}'.</source>
   <translation>X_FIELD es '{x}', que tiene nombre de coordenada norte, así que el mapa puede estar reflejado. X_FIELD es la coordenada este o la longitud: intercámbielo con Y_FIELD, '{y}'.</translation>
  </message>
  <message>
   <source>{name} has no geometry, and no fields named as coordinates are, such as x and y. Give X_FIELD and Y_FIELD from among: {names}.</source>
   <translation>{name} no tiene geometría ni campos con nombre de coordenadas, como x e y. Indique X_FIELD y Y_FIELD de entre estos: {names}.</translation>
  </message>
  <message>
   <source>{name} has no geometry, so its fields '{x}' and '{y}' are the coordinates.</source>
   <translation>{name} no tiene geometría, así que sus campos '{x}' y '{y}' se toman como coordenadas.</translation>
  </message>
  <message>
   <source>{name} has no geometry, so its field '{field}' gives the points.</source>
   <translation>{name} no tiene geometría, así que los puntos se toman de su campo '{field}'.</translation>
  </message>
  <message>
   <source>'{name}': {count} cells are not single points, and their rows are left out: {texts}. Correct them.</source>
   <translation>'{name}': {count} celdas no son puntos individuales, y sus filas se omiten: {texts}. Corríjalas.</translation>
  </message>
  <message>
   <source>'{x}' and '{y}' hold numbers too large for degrees, so they count as projected coordinates. Check that CRS is theirs, or the samples will lie in the wrong place.</source>
   <translation>'{x}' y '{y}' contienen números demasiado grandes para ser grados, así que cuentan como coordenadas proyectadas. Compruebe que CRS es el de esas coordenadas, o las muestras quedarán mal situadas.</translation>
  </message>
  <message>
   <source>{count} rows of {name} have no possible longitude and latitude, and are left out: {places}. Check whether the two are swapped there, or have lost a decimal point.</source>
   <translation>{count} filas de {name} no tienen una longitud y una latitud posibles, y se omiten: {places}. Compruebe si ahí están intercambiadas o han perdido el separador decimal.</translation>
  </message>
  <message>
   <source>'{x}' and '{y}' are read as {form}, so {number:.10g} is {degrees:.6f}°. If they are projected coordinates, rename them to x and y.</source>
   <translation>'{x}' y '{y}' se leen como {form}, así que {number:.10g} es {degrees:.6f}°. Si son coordenadas proyectadas, cambie sus nombres a x e y.</translation>
  </message>
  <message>
   <source>ERROR_FIELD is in percent. Give standard deviations in the units of '{name}', or RELATIVE_ERROR.</source>
   <translation>ERROR_FIELD está en porcentaje. Indique desviaciones estándar en las unidades de '{name}', o use RELATIVE_ERROR.</translation>
  </message>
  <message>
   <source>{parameter} is '{name}', which is also a coordinate, so the result shows only the samples' position. If an element is meant, give its whole name.</source>
   <translation>{parameter} es '{name}', que también es una coordenada, así que el resultado solo refleja la posición de las muestras. Si se refiere a un elemento, indique su nombre completo.</translation>
  </message>
  <message>
   <source>{name}: {count} rows are of quality control, not samples, and are left out: {texts}. If any is a real sample, change that word in its row.</source>
   <translation>{name}: {count} filas son de control de calidad, no de muestras, y se omiten: {texts}. Si alguna es una muestra real, cambie esa palabra en su fila.</translation>
  </message>
  <message>
   <source>{name}: {count} rows are marked as not to be reported, and are left out. To use one, clear its mark.</source>
   <translation>{name}: {count} filas están marcadas como no notificables y se omiten. Para usar una, quítele la marca.</translation>
  </message>
  <message>
   <source>'{name}' is read with the flags, units or limits in {names}.</source>
   <translation>'{name}' se lee con los calificadores, las unidades o los límites de {names}.</translation>
  </message>
  <message>
   <source>rename it to '{name}_flag'.</source>
   <translation>cambie su nombre a '{name}_flag'.</translation>
  </message>
  <message>
   <source>give it as {parameter}.</source>
   <translation>indíquelo como {parameter}.</translation>
  </message>
  <message>
   <source>The field '{name}' holds flags such as {texts}, which are not used, so non-detects count as measured. If they belong to '{values}', {cure}</source>
   <translation>El campo '{name}' contiene calificadores como {texts}, que no se usan, así que los no detectados cuentan como medidos. Si corresponden a '{values}', {cure}</translation>
  </message>
  <message>
   <source>'{name}' has values of several dates in '{other}' at {count} places, and the map shows their mean. To map one period, the latest or the highest, first run Prepare samples (samples).</source>
   <translation>'{name}' tiene valores de varias fechas de '{other}' en {count} posiciones, y el mapa muestra su media. Para cartografiar un solo período, el valor más reciente o el más alto, ejecute antes «Preparar muestras» (samples).</translation>
  </message>
  <message>
   <source>'{name}' mixes results that differ in '{other}': {texts}. Run Prepare samples (samples) on the table first, and choose there with SUBSTANCES and MATRIX; or filter the layer.</source>
   <translation>'{name}' mezcla resultados que difieren en '{other}': {texts}. Ejecute antes «Preparar muestras» (samples) con la tabla, y elija allí con SUBSTANCES y MATRIX; o filtre la capa.</translation>
  </message>
  <message>
   <source>'{name}' has results that differ in '{other}', and all go into one map: {texts}. If they are not comparable, filter the layer, or run Prepare samples (samples) first.</source>
   <translation>'{name}' tiene resultados que difieren en '{other}', y todos entran en un mismo mapa: {texts}. Si no son comparables, filtre la capa o ejecute antes «Preparar muestras» (samples).</translation>
  </message>
  <message>
   <source>'{name}' mixes units, so {count} values are converted to {unit}. Give any THRESHOLD in that unit.</source>
   <translation>'{name}' mezcla unidades, así que {count} valores se convierten a {unit}. Si indica THRESHOLD, hágalo en esa unidad.</translation>
  </message>
  <message>
   <source>'{name}' is in {unit}, and so are its results.</source>
   <translation>'{name}' está en {unit}, y sus resultados también.</translation>
  </message>
  <message>
   <source>'{name}': {count} traces lie below {limit:g}, the least that its numbers can show.</source>
   <translation>'{name}': {count} trazas quedan por debajo de {limit:g}, lo mínimo que pueden expresar sus números.</translation>
  </message>
  <message>
   <source>'{name}' has non-detects without a limit, and no detected value. Give DETECTION_LIMIT.</source>
   <translation>'{name}' tiene no detectados sin límite y ningún valor detectado. Indique DETECTION_LIMIT.</translation>
  </message>
  <message>
   <source>'{name}': {count} non-detects such as '{text}' state no limit, and are taken to lie below the lowest detected value, {limit:g}. Give DETECTION_LIMIT; or if they mean 'no data', name them in MISSING_CODES.</source>
   <translation>'{name}': {count} no detectados como '{text}' no indican límite y se suponen por debajo del menor valor detectado, {limit:g}. Indique DETECTION_LIMIT; o, si significan 'sin dato', nómbrelos en MISSING_CODES.</translation>
  </message>
  <message>
   <source>'{name}': {count} values are flagged 'R' for rejected, and are left out. To use one, remove its flag.</source>
   <translation>'{name}': {count} valores llevan el calificador 'R' de rechazado, y se omiten. Para usar uno, quítele el calificador.</translation>
  </message>
  <message>
   <source>'{name}': {count} flags are not known, and their values count as measured: {texts}. Mark each non-detect with U or &lt;.</source>
   <translation>'{name}': {count} calificadores no se reconocen, y sus valores cuentan como medidos: {texts}. Marque cada no detectado con U o &lt;.</translation>
  </message>
  <message>
   <source>'{name}': {count} rows have a detection limit, but neither a value nor a flag, and are left out. If they are non-detects, that makes the map too high: write ND in their cells.</source>
   <translation>'{name}': {count} filas tienen límite de detección, pero ni valor ni calificador, y se omiten. Si son no detectados, el mapa da por ello valores demasiado altos: escriba ND en sus celdas.</translation>
  </message>
  <message>
   <source>'{name}': {count} values equal their detection limit but have no flag, and count as measured. If they are non-detects, mark them with U or &lt;.</source>
   <translation>'{name}': {count} valores son iguales a su límite de detección, pero no tienen calificador, y cuentan como medidos. Si son no detectados, márquelos con U o &lt;.</translation>
  </message>
  <message>
   <source>'{name}' has several units, so {count} values that state none are left out. Fill in their unit.</source>
   <translation>'{name}' tiene varias unidades, así que se omiten {count} valores que no indican ninguna. Complete su unidad.</translation>
  </message>
  <message>
   <source>'{name}': {count} negative values stand for values below a limit.</source>
   <translation>'{name}': {count} valores negativos representan valores por debajo de un límite.</translation>
  </message>
  <message>
   <source>'{name}': the {count} values that are flagged '{flag}' all stand at a limit or at the lowest value, so they count as non-detects. If they were measured, remove the flag.</source>
   <translation>'{name}': los {count} valores con el calificador '{flag}' están todos en un límite o en el valor más bajo, así que cuentan como no detectados. Si se midieron, quite el calificador.</translation>
  </message>
  <message>
   <source>'{name}' calls every result a non-detect, also those that are plainly measured, so it is not used.</source>
   <translation>'{name}' da todos los resultados como no detectados, incluso los que claramente se midieron, así que no se usa.</translation>
  </message>
  <message>
   <source>QUALIFIER_FIELD holds only {texts}, which does not say whether that means detected or not. Mark each non-detect with U or &lt;.</source>
   <translation>QUALIFIER_FIELD solo contiene {texts}, lo que no dice si eso significa detectado o no. Marque cada no detectado con U o &lt;.</translation>
  </message>
  <message>
   <source>'{units}' mixes units, such as {first} and {second}, and it is not clear that they are those of '{name}'. If they are, rename it to '{name}_unit'. If not, rename it after its own values.</source>
   <translation>'{units}' mezcla unidades, como {first} y {second}, y no está claro que sean las de '{name}'. Si lo son, cambie su nombre a '{name}_unit'. Si no, póngale el nombre de los valores a los que corresponde.</translation>
  </message>
  <message>
   <source>{layer} has {count} fields named '{name}'. The first is used; rename the others.</source>
   <translation>{layer} tiene {count} campos llamados '{name}'. Se usa el primero; cambie el nombre de los demás.</translation>
  </message>
  <message>
   <source>{name}: {count} rows are hidden or filtered out in the workbook, and are left out (rows {rows}). To use them, show them and save the file.</source>
   <translation>{name}: {count} filas están ocultas o excluidas por un filtro en el libro de cálculo, y se omiten (filas {rows}). Para usarlas, muéstrelas y guarde el archivo.</translation>
  </message>
  <message>
   <source>{name}: {count} rows are labelled as totals or means are, and are left out (rows {rows}). If they are samples, rename them.</source>
   <translation>{name}: {count} filas están rotuladas como totales o medias, y se omiten (filas {rows}). Si son muestras, cámbieles el nombre.</translation>
  </message>
  <message>
   <source>{name}: {count} rows hold no data, and are skipped (rows {rows}): {excuse}.</source>
   <translation>{name}: {count} filas no contienen datos y se omiten (filas {rows}): {excuse}.</translation>
  </message>
  <message>
   <source>DEPTH_TO_FIELD is the bottom of each interval. Give its top as DEPTH_FIELD.</source>
   <translation>DEPTH_TO_FIELD es la base de cada intervalo. Indique su techo en DEPTH_FIELD.</translation>
  </message>
  <message>
   <source>Z_FIELD and DEPTH_FIELD are both given. Give DEPTH_FIELD alone for layers that follow the ground, or Z_FIELD alone for the samples' own heights. The surface is GROUND.</source>
   <translation>Se han indicado Z_FIELD y DEPTH_FIELD. Indique solo DEPTH_FIELD para capas que siguen el terreno, o solo Z_FIELD para las cotas de las propias muestras. La superficie es GROUND.</translation>
  </message>
  <message>
   <source>'{name}' is in '{unit}', which is no unit of length, but counts as one, so the samples may stand at wrong heights or depths. Choose another field, or correct the unit in its name.</source>
   <translation>'{name}' está en '{unit}', que no es una unidad de longitud, pero cuenta como tal, así que las muestras pueden quedar a cotas o profundidades erróneas. Elija otro campo, o corrija la unidad en su nombre.</translation>
  </message>
  <message>
   <source>Z_FIELD takes heights, which grow upward, but '{name}' looks like depths. If it is, the result is upside down: give it as DEPTH_FIELD instead.</source>
   <translation>Z_FIELD admite cotas, que crecen hacia arriba, pero '{name}' parece contener profundidades. Si es así, el resultado queda invertido: indíquelo en DEPTH_FIELD.</translation>
  </message>
  <message>
   <source>'{name}' has only negative depths, which are taken to count down from the ground.</source>
   <translation>'{name}' solo tiene profundidades negativas, que se interpretan como medidas hacia abajo desde el terreno.</translation>
  </message>
  <message>
   <source>{count} samples end above their top, such as the one from {top:g} to {bottom:g}. Correct them, or check that DEPTH_FIELD is the top and DEPTH_TO_FIELD the bottom.</source>
   <translation>{count} muestras terminan por encima de su techo, como la que va de {top:g} a {bottom:g}. Corríjalas, o compruebe que DEPTH_FIELD es el techo y DEPTH_TO_FIELD la base.</translation>
  </message>
  <message>
   <source>{count} samples have only a top or only a bottom, and stand at that depth.</source>
   <translation>{count} muestras solo tienen techo o solo base, y se sitúan a esa profundidad.</translation>
  </message>
  <message>
   <source>DEPTH_FIELD takes depths below the ground, but '{name}' looks like heights. If it is, the result is upside down: give it as Z_FIELD instead.</source>
   <translation>DEPTH_FIELD admite profundidades bajo el terreno, pero '{name}' parece contener cotas. Si es así, el resultado queda invertido: indíquelo en Z_FIELD.</translation>
  </message>
  <message>
   <source>The samples have tops but no bottoms, so each stands at its top. If they are intervals, that is too high by half their length: add their bottoms to the file.</source>
   <translation>Las muestras tienen techo pero no base, así que cada una se sitúa en su techo. Si son intervalos, quedan demasiado altas en la mitad de su longitud: añada sus bases al archivo.</translation>
  </message>
  <message>
   <source>'{name}' looks like the tops of intervals, so each sample stands too high by half its length. Give their bottoms as DEPTH_TO_FIELD.</source>
   <translation>'{name}' parece contener techos de intervalos, así que cada muestra queda demasiado alta en la mitad de su longitud. Indique sus bases en DEPTH_TO_FIELD.</translation>
  </message>
  <message>
   <source>{count} samples have a value but no height or depth, and are left out. Fill those in to use them.</source>
   <translation>{count} muestras tienen valor, pero no cota ni profundidad, y se omiten. Complete esos datos para usarlas.</translation>
  </message>
  <message>
   <source>The samples' lengths differ several times over, from {short:.3g} to {long:.3g}. Each counts as a point at its middle, so short samples weigh too much in the mean and the spread. Composite them to one length first, as drillholes does.</source>
   <translation>Unas muestras son varias veces más largas que otras, de {short:.3g} a {long:.3g}. Cada una cuenta como un punto en su centro, así que las cortas pesan demasiado en la media y la dispersión. Forme antes compósitos de igual longitud, como hace drillholes.</translation>
  </message>
  <message>
   <source>The depths state no unit, so a sample is {length:g} map units long. If they are in centimetres or inches, volumes are far too large: write the unit in the field's name, as in 'top_cm'.</source>
   <translation>Las profundidades no indican unidad, así que una muestra mide {length:g} unidades del mapa. Si están en centímetros o pulgadas, los volúmenes son demasiado grandes: escriba la unidad en el nombre del campo, como en 'top_cm'.</translation>
  </message>
  <message>
   <source>CONFIDENCE is {value:g}. Give a percentage above 1 and below 100, such as 90.</source>
   <translation>CONFIDENCE es {value:g}. Indique un porcentaje mayor que 1 y menor que 100, como 90.</translation>
  </message>
  <message>
   <source>MOST_LEFT is {value:g}. Give a percentage from 0 to below 100, such as 5.</source>
   <translation>MOST_LEFT es {value:g}. Indique un porcentaje de 0 a menos de 100, como 5.</translation>
  </message>
  <message>
   <source>A CONFIDENCE of {confidence:g}% needs at least {needed} realizations, half to plan on and half to judge by, and INPUT has {count}. Simulate more, or lower CONFIDENCE.</source>
   <translation>Una CONFIDENCE del {confidence:g}% necesita al menos {needed} realizaciones, la mitad para planificar y la mitad para evaluar, e INPUT tiene {count}. Simule más o reduzca CONFIDENCE.</translation>
  </message>
  <message>
   <source>The promise cannot be kept: even if all within MASK is dug, up to {share:g}% of the {target} may be left, at a confidence of {confidence:g}%. Widen MASK, raise MOST_LEFT to that, or lower CONFIDENCE.</source>
   <translation>No se puede cumplir la promesa: aunque se excave todo dentro de MASK, puede quedar hasta el {share:g}% del {target}, con una confianza del {confidence:g}%. Amplíe MASK, aumente MOST_LEFT hasta ese valor o reduzca CONFIDENCE.</translation>
  </message>
  <message>
   <source>Average the stack to blocks with summarize, or simulate larger cells.</source>
   <translation>Promedie la pila por bloques con summarize, o simule celdas mayores.</translation>
  </message>
  <message>
   <source>INPUT has no cell with data. Give the stack that a simulation wrote to OUTPUT.</source>
   <translation>INPUT no tiene ninguna celda con datos. Indique la pila que una simulación escribió en OUTPUT.</translation>
  </message>
  <message>
   <source>MASK holds no cell with data. Check that it overlaps INPUT, and the CRS of both.</source>
   <translation>MASK no contiene ninguna celda con datos. Compruebe que se superpone a INPUT, y el SRC de ambos.</translation>
  </message>
  <message>
   <source>Some cells have a value in some realizations and none in others. Where they have none, they count as clean. If NoData means something else there, fill it first.</source>
   <translation>Algunas celdas tienen valor en unas realizaciones y no en otras. Donde no lo tienen, cuentan como limpias. Si allí NoData significa otra cosa, rellénelo antes.</translation>
  </message>
  <message>
   <source>ground with {name} below {limit}</source>
   <translation>terreno con {name} por debajo de {limit}</translation>
  </message>
  <message>
   <source>{name} below {limit}</source>
   <translation>{name} por debajo de {limit}</translation>
  </message>
  <message>
   <source>ground with {name} above {limit}</source>
   <translation>terreno con {name} por encima de {limit}</translation>
  </message>
  <message>
   <source>{name} above {limit}</source>
   <translation>{name} por encima de {limit}</translation>
  </message>
  <message>
   <source>Give THRESHOLD, the limit or cut-off above which ground is to be dug. INPUT records none.</source>
   <translation>Indique THRESHOLD, el límite o la ley de corte que debe superar el terreno para excavarse. INPUT no registra ninguno.</translation>
  </message>
  <message>
   <source>THRESHOLD is {value:.10g}, the one that INPUT was made with.</source>
   <translation>THRESHOLD es {value:.10g}, el mismo con el que se creó INPUT.</translation>
  </message>
  <message>
   <source>ground of the class '{name}'</source>
   <translation>terreno de la clase '{name}'</translation>
  </message>
  <message>
   <source>INPUT holds classes. Give the one to dig as CLASS, by its name or code: {classes}.</source>
   <translation>INPUT contiene clases. Indique en CLASS la que hay que excavar, por su nombre o su código: {classes}.</translation>
  </message>
  <message>
   <source>CLASS is '{name}', but INPUT has no list of classes, and no class with that code. Give one of its codes, or for amounts give THRESHOLD.</source>
   <translation>CLASS es '{name}', pero INPUT no tiene lista de clases ni ninguna clase con ese código. Indique uno de sus códigos o, para cantidades, THRESHOLD.</translation>
  </message>
  <message>
   <source>CANDIDATES holds no place to sample. Check its filter and selection, or leave it out.</source>
   <translation>CANDIDATES no contiene ningún lugar que muestrear. Revise su filtro y su selección, u omítalo.</translation>
  </message>
  <message>
   <source>CANDIDATES must have a row for each place, with its x and y.</source>
   <translation>CANDIDATES debe tener una fila por lugar, con su x y su y.</translation>
  </message>
  <message>
   <source>{count} of CANDIDATES lie off the map or have no location, and cannot be chosen. To take them in, enlarge MASK or EXTENT.</source>
   <translation>{count} lugares de CANDIDATES están fuera del mapa o no tienen ubicación, y no se pueden elegir. Para incluirlos, amplíe MASK o EXTENT.</translation>
  </message>
  <message>
   <source>None of CANDIDATES lies on the map. Check its CRS, or enlarge MASK or EXTENT to take it in.</source>
   <translation>Ningún lugar de CANDIDATES está dentro del mapa. Revise su SRC, o amplíe MASK o EXTENT para incluirlos.</translation>
  </message>
  <message>
   <source>The model gives no cell a value, so no place is better than another. Check the rasters.</source>
   <translation>El modelo no da valor a ninguna celda, así que ningún lugar es mejor que otro. Revise los rásteres.</translation>
  </message>
  <message>
   <source>No ground is in doubt, so the places are those that lower the variance of the map most.</source>
   <translation>No hay terreno en duda, así que los lugares son los que más reducen la varianza del mapa.</translation>
  </message>
  <message>
   <source>More samples will not change the answer under this model: no ground is in doubt. They could only find something that no sample has hinted at.</source>
   <translation>Más muestras no cambiarán la respuesta con este modelo: no hay terreno en duda. Solo podrían encontrar algo de lo que ninguna muestra ha dado indicios.</translation>
  </message>
  <message>
   <source>the misjudged ground is expected to fall by {gain} of what it is now</source>
   <translation>se espera que el terreno mal clasificado disminuya en {gain} respecto al actual</translation>
  </message>
  <message>
   <source>the variance of the map is expected to fall by {gain}</source>
   <translation>se espera que la varianza del mapa disminuya en {gain}</translation>
  </message>
  <message>
   <source>More samples help: with {count}, {change}.</source>
   <translation>Más muestras ayudan: con {count}, {change}.</translation>
  </message>
  <message>
   <source>More samples help little: with {count}, {change}. However many are taken, it falls by {most} or so, since the rest is variation over short distances, which a sample nearby does not show.</source>
   <translation>Más muestras ayudan poco: con {count}, {change}. Por muchas que se tomen, disminuye en {most} aproximadamente, pues el resto es variación a corta distancia, que una muestra cercana no revela.</translation>
  </message>
  <message>
   <source>These samples help little: with {count}, {change}. More of them, or a wider choice of places, may gain more.</source>
   <translation>Estas muestras ayudan poco: con {count}, {change}. Con más muestras, o más lugares entre los que elegir, la ganancia puede ser mayor.</translation>
  </message>
  <message>
   <source>The cells are so large that most of the gain lies in the sampled cells themselves, which one sample is taken to settle. On the ground the gain is less. Give a smaller CELL_SIZE.</source>
   <translation>Las celdas son tan grandes que la mayor parte de la ganancia está en las propias celdas muestreadas, que se dan por resueltas con una sola muestra. En el terreno la ganancia es menor. Indique un CELL_SIZE menor.</translation>
  </message>
  <message>
   <source>{count} of the chosen places have been sampled already, and a repeat tells little or nothing new. Give other CANDIDATES, or a smaller COUNT.</source>
   <translation>{count} de los lugares elegidos ya se han muestreado, y repetirlos aporta poco o nada nuevo. Indique otros CANDIDATES o un COUNT menor.</translation>
  </message>
  <message>
   <source>one new sample</source>
   <translation>una muestra nueva</translation>
  </message>
  <message>
   <source>{count} new samples</source>
   <translation>{count} muestras nuevas</translation>
  </message>
  <message>
   <source>one new hole</source>
   <translation>un sondeo nuevo</translation>
  </message>
  <message>
   <source>{count} new holes</source>
   <translation>{count} sondeos nuevos</translation>
  </message>
  <message>
   <source>less than 1%</source>
   <translation>menos del 1%</translation>
  </message>
  <message>
   <source>Places compared: {count:,}. The seed is {seed}.</source>
   <translation>Lugares comparados: {count:,}. La semilla es {seed}.</translation>
  </message>
  <message>
   <source>Two-step conditioning, which uses all samples at once, did not converge. So each cell uses only its nearest samples, which is slower and less accurate. Give VARIOGRAM a larger nugget, the variation between close neighbours.</source>
   <translation>El condicionamiento en dos pasos, que usa todas las muestras a la vez, no convergió. Por eso cada celda usa solo sus muestras más cercanas, lo que es más lento y menos exacto. Dé a VARIOGRAM una pepita mayor, que es la variación entre vecinos cercanos.</translation>
  </message>
  <message>
   <source>Samples between the nodes are tied to the nodes around them, which typically moves the expected value by under 1% of a standard deviation. The accuracy report does not see that.</source>
   <translation>Las muestras entre nodos se ligan a los nodos que las rodean, lo que suele mover el valor esperado menos del 1% de una desviación típica. El informe de exactitud no lo ve.</translation>
  </message>
  <message>
   <source>A range of the variogram, the distance over which values are alike, spans only {cells:.1f} cells. With so many samples, the mean map may then be off by up to 8% of a standard deviation. Give a smaller CELL_SIZE.</source>
   <translation>Un alcance del variograma, la distancia hasta la que los valores se parecen, abarca solo {cells:.1f} celdas. Con tantas muestras, el mapa de la media puede desviarse entonces hasta un 8% de una desviación estándar. Indique un CELL_SIZE menor.</translation>
  </message>
  <message>
   <source>Groups of up to {size} nodes are drawn from {count} earlier nodes. Path: {path}.</source>
   <translation>Se simulan grupos de hasta {size} nodos a partir de {count} nodos anteriores. Recorrido: {path}.</translation>
  </message>
  <message>
   <source>Each node is drawn from {count} earlier nodes. Path: {path}.</source>
   <translation>Cada nodo se simula a partir de {count} nodos anteriores. Recorrido: {path}.</translation>
  </message>
  <message>
   <source>The nugget is added afterwards as noise, which reproduces the variogram better.</source>
   <translation>El efecto pepita se añade después como ruido, lo que reproduce mejor el variograma.</translation>
  </message>
  <message>
   <source>Direct conditioning: each system also holds about the nearest {count} of the {samples} samples.</source>
   <translation>Condicionamiento directo: cada sistema incluye además, aproximadamente, las {count} muestras más cercanas de las {samples}.</translation>
  </message>
  <message>
   <source>Two-step conditioning on all {samples} samples at once, so the expected value is kriging.</source>
   <translation>Condicionamiento en dos pasos a las {samples} muestras a la vez, así que el valor esperado es el kriging.</translation>
  </message>
  <message>
   <source>Choose direct CONDITIONING, or use fewer samples.</source>
   <translation>Elija «Directo» en CONDITIONING, o use menos muestras.</translation>
  </message>
  <message>
   <source>Two-step conditioning did not converge. Set CONDITIONING to direct, or add a small nugget.</source>
   <translation>El condicionamiento en dos pasos no convergió. Ponga CONDITIONING en directo, o añada una pequeña pepita.</translation>
  </message>
  <message>
   <source>Ordinary cokriging needs samples of every variable. Set KRIGING to simple.</source>
   <translation>El cokriging ordinario necesita muestras de todas las variables. Ponga KRIGING en simple.</translation>
  </message>
  <message>
   <source>{count} samples lie too close to others for the classes between them to fit, so classes touch out of order there. Use smaller cells, or turn ORDERED off.</source>
   <translation>{count} muestras están tan cerca de otras que no caben las clases intermedias, así que allí las clases se tocan fuera de orden. Use celdas menores o desactive ORDERED.</translation>
  </message>
  <message>
   <source>Some classes are thinner than a cell. To keep the order, about {share:.0%} of the cells go to the classes in the middle, which overstates those. Use smaller cells, or turn ORDERED off.</source>
   <translation>Algunas clases son más delgadas que una celda. Para mantener el orden, cerca del {share:.0%} de las celdas pasa a las clases intermedias, lo que las exagera. Use celdas menores o desactive ORDERED.</translation>
  </message>
  <message>
   <source>The stepwise transform is not linear, so η, the error in how alike the cells are, is measured on the main variable before that step. Take it as a rough guide to the maps' accuracy.</source>
   <translation>La transformación por pasos no es lineal, así que η, el error en el parecido entre las celdas, se mide en la variable principal antes de ese paso. Tómelo como una orientación sobre la exactitud de los mapas.</translation>
  </message>
  <message>
   <source>Cokriging from every raster cell is too large, so the figures are those of {count} central cells.</source>
   <translation>El cokriging con todas las celdas del ráster es demasiado grande, así que las cifras son las de {count} celdas centrales.</translation>
  </message>
  <message>
   <source>CORRELATION is {value}. Give a number above -1 and below 1.</source>
   <translation>CORRELATION es {value}. Indique un número mayor que -1 y menor que 1.</translation>
  </message>
  <message>
   <source>Self-healing holds the variance down, at the cost of smoother realizations: see the variogram in the report. If they are too smooth, turn SELF_HEALING off and set COKRIGING to multi-collocated.</source>
   <translation>La autocorrección limita la varianza, a costa de realizaciones más suaves: vea el variograma en el informe. Si son demasiado suaves, desactive SELF_HEALING y elija «Multicolocalizado» en COKRIGING.</translation>
  </message>
  <message>
   <source>Strictly collocated cokriging tends to inflate the variance and the correlation, so the maps vary too much and follow SECONDARY too closely. Set COKRIGING to multi-collocated, or turn SELF_HEALING on.</source>
   <translation>El cokriging estrictamente colocalizado tiende a inflar la varianza y la correlación, así que los mapas varían demasiado y siguen a SECONDARY demasiado de cerca. Elija «Multicolocalizado» en COKRIGING, o active SELF_HEALING.</translation>
  </message>
  <message>
   <source>MINIMUM_OCTANTS can be at most 8, or 4 in 2D.</source>
   <translation>MINIMUM_OCTANTS puede ser como máximo 8, o 4 en 2D.</translation>
  </message>
  <message>
   <source>No cell has samples in enough octants. Lower MINIMUM_OCTANTS, or widen SEARCH_RADIUS.</source>
   <translation>Ninguna celda tiene muestras en suficientes octantes. Reduzca MINIMUM_OCTANTS o amplíe SEARCH_RADIUS.</translation>
  </message>
  <message>
   <source>{count:,} cells have samples in fewer than {least} octants, and are left empty. Totals leave them out.</source>
   <translation>{count:,} celdas tienen muestras en menos de {least} octantes y quedan vacías. Los totales las omiten.</translation>
  </message>
  <message>
   <source>To keep more cells, lower MINIMUM_OCTANTS.</source>
   <translation>Para conservar más celdas, reduzca MINIMUM_OCTANTS.</translation>
  </message>
  <message>
   <source>Use a larger CELL_SIZE, or leave MINIMUM_OCTANTS out.</source>
   <translation>Use un CELL_SIZE mayor u omita MINIMUM_OCTANTS.</translation>
  </message>
  <message>
   <source>The classic p-field is too smooth near the samples, so the maps understate how much values vary over short distances. Turn CORRECTED on.</source>
   <translation>La simulación clásica por campo de probabilidad es demasiado suave cerca de las muestras, así que los mapas subestiman cuánto varían los valores a distancias cortas. Active CORRECTED.</translation>
  </message>
  <message>
   <source>η is that of the probability field, applied to the distributions that kriging gives.</source>
   <translation>η es el del campo de probabilidad, aplicado a las distribuciones que da el kriging.</translation>
  </message>
  <message>
   <source>The model has {count} variables. Give samples and a mean for each, or none.</source>
   <translation>El modelo tiene {count} variables. Indique muestras y una media para cada una, o para ninguna.</translation>
  </message>
  <message>
   <source>'{name}' has limits or relative errors, which simulate_points ignores. Those samples count as exact, so the result is too certain and may be biased. Use simulate_at.</source>
   <translation>'{name}' tiene límites o errores relativos, que simulate_points ignora. Esas muestras cuentan como exactas, así que el resultado es demasiado seguro y puede estar sesgado. Use simulate_at.</translation>
  </message>
  <message>
   <source>Use fewer targets, or simulate on a grid.</source>
   <translation>Use menos puntos de destino o simule sobre una cuadrícula.</translation>
  </message>
  <message>
   <source>Across a soft boundary, η (the error in how alike the cells are) leaves out the errors of the cells on the other side. Take it as a rough guide near the contacts between rock types.</source>
   <translation>A través de un contacto blando, η (el error en el parecido entre las celdas) no incluye los errores de las celdas del otro lado. Tómelo como orientativo cerca de los contactos entre tipos de roca.</translation>
  </message>
  <message>
   <source>η is that of the grades within the first realization of the rock types.</source>
   <translation>η es el de las leyes dentro de la primera realización de los tipos de roca.</translation>
  </message>
  <message>
   <source>Self-healing is not linear, so its effect cannot be computed. The figures are for the same run with SELF_HEALING off, so take them as a rough guide.</source>
   <translation>La autocorrección no es lineal, así que su efecto no se puede calcular. Las cifras corresponden a la misma ejecución con SELF_HEALING desactivado; tómelas como orientativas.</translation>
  </message>
  <message>
   <source>Rock type {label}</source>
   <translation>Tipo de roca {label}</translation>
  </message>
  <message>
   <source>{name} in rock type {label}</source>
   <translation>{name} en el tipo de roca {label}</translation>
  </message>
  <message>
   <source>Varying anisotropy (patches whose direction or shape changes) has no single model to compare with. The figures are for the same run without rasters such as AZIMUTH_RASTER, so take them as a rough guide.</source>
   <translation>Con anisotropía variable (manchas cuya dirección o forma cambia) no hay un único modelo con el que comparar. Las cifras corresponden a la misma ejecución sin rásteres como AZIMUTH_RASTER; tómelas como orientativas.</translation>
  </message>
  <message>
   <source>DOMAIN_RASTER has {count} realizations, and each of the {wanted} REALIZATIONS needs its own. Ask for fewer, or simulate more rock types.</source>
   <translation>DOMAIN_RASTER tiene {count} realizaciones, y cada una de las {wanted} REALIZATIONS necesita la suya. Pida menos, o simule más tipos de roca.</translation>
  </message>
  <message>
   <source>The accuracy of this method cannot be computed, since its realizations have no known covariance. Judge it by cross-validation instead.</source>
   <translation>La exactitud de este método no se puede calcular, porque sus realizaciones no tienen una covarianza conocida. Evalúelo con la validación cruzada.</translation>
  </message>
  <message>
   <source>Simulation at points takes at most {most:,} measured values. Select the samples nearby, or use a grid.</source>
   <translation>La simulación en puntos admite como máximo {most:,} valores medidos. Seleccione las muestras cercanas o use una cuadrícula.</translation>
  </message>
  <message>
   <source>The polynomial has degree {degree}. The relative error of the covariance is at most {bound:.2g}.</source>
   <translation>El polinomio tiene grado {degree}. El error relativo de la covarianza es como máximo {bound:.2g}.</translation>
  </message>
  <message>
   <source>The samples favour smooth contacts. For ragged ones, give an exponential VARIOGRAM.</source>
   <translation>Las muestras favorecen contactos suaves. Para que sean irregulares, indique un VARIOGRAM de tipo exponential.</translation>
  </message>
  <message>
   <source>The samples allow ragged contacts. For smooth ones, give a matern VARIOGRAM.</source>
   <translation>Las muestras admiten contactos irregulares. Para que sean suaves, indique un VARIOGRAM de tipo matern.</translation>
  </message>
  <message>
   <source>Field {number} parts {groups}. Its variogram is {model}.</source>
   <translation>El campo {number} separa {groups}. Su variograma es {model}.</translation>
  </message>
  <message>
   <source>{count} samples are too few to fit a variogram; it takes {least}. Add samples, or give VARIOGRAM.</source>
   <translation>{count} muestras son muy pocas para ajustar un variograma; se necesitan {least}. Añada muestras o indique VARIOGRAM.</translation>
  </message>
  <message>
   <source>{count} samples share a cell with one of another class that lies nearer its centre. The cell takes that class, and they shape the contacts around it. Smaller cells would honour them too.</source>
   <translation>{count} muestras comparten celda con una de otra clase más cercana a su centro. La celda toma esa clase, y ellas dan forma a los contactos de alrededor. Con celdas menores también se respetarían.</translation>
  </message>
  <message>
   <source>Classes have no mean, quantiles or exceedance. Simulate them, and ask for their probabilities.</source>
   <translation>Las clases no tienen media, cuantiles ni excedencia. Simúlelas y pida sus probabilidades.</translation>
  </message>
  <message>
   <source>A field of classes has a sill of 1, so VARIOGRAM was scaled to that.</source>
   <translation>Un campo de clases tiene meseta 1, así que VARIOGRAM se escaló a ese valor.</translation>
  </message>
  <message>
   <source>Class {code} is '{name}': {count} samples, which stand for {share:.1%} of the ground.</source>
   <translation>La clase {code} es '{name}': {count} muestras, que representan el {share:.1%} del terreno.</translation>
  </message>
  <message>
   <source>The class '{name}' has {count} samples, so its extent is a rough guess. Check its spelling.</source>
   <translation>La clase '{name}' tiene {count} muestras, así que su extensión es muy aproximada. Compruebe su ortografía.</translation>
  </message>
  <message>
   <source>The proportions change with height, as the samples' do.</source>
   <translation>Las proporciones cambian con la altura, como las de las muestras.</translation>
  </message>
  <message>
   <source>CLASS_ORDER must name each class once: {names}.</source>
   <translation>CLASS_ORDER debe nombrar cada clase una vez: {names}.</translation>
  </message>
  <message>
   <source>Where neighbouring samples differ, {share:.0%} skip a class of the order {order}. The maps will put bands of the skipped classes between them. Give the true order as CLASS_ORDER, or turn ORDERED off.</source>
   <translation>Donde las muestras vecinas difieren, el {share:.0%} salta una clase del orden {order}. Los mapas pondrán entre ellas franjas de las clases saltadas. Indique el orden real en CLASS_ORDER, o desactive ORDERED.</translation>
  </message>
  <message>
   <source>The mean changes with depth, which explains {share:.0%} of the variance. This model leaves that out, so between the holes it can be far off. Give a TREND_ORDER where the algorithm has one, or leave the distribution's settings, such as TRANSFORM and FIXED_DISTRIBUTION, at their defaults.</source>
   <translation>La media cambia con la profundidad, lo que explica el {share:.0%} de la varianza. Este modelo no lo tiene en cuenta, así que entre sondeos puede errar mucho. Indique un TREND_ORDER si el algoritmo lo admite, o deje los ajustes de la distribución, como TRANSFORM y FIXED_DISTRIBUTION, en sus valores predeterminados.</translation>
  </message>
  <message>
   <source>The mean changes with depth, which explains {share:.0%} of the variance. So it has a trend with depth, and the variogram is that of what remains.</source>
   <translation>La media cambia con la profundidad, lo que explica el {share:.0%} de la varianza. Por eso tiene una tendencia con la profundidad, y el variograma es el de los residuos.</translation>
  </message>
  <message>
   <source>{name} leaves almost no variance at {count} samples that lie far from the mean. They were given the usual variance, but the maps around them may be too sure. Check the raster there.</source>
   <translation>{name} casi no deja varianza en {count} muestras que están lejos de la media. Se les dio la varianza habitual, pero los mapas pueden ser demasiado seguros a su alrededor. Revise el ráster allí.</translation>
  </message>
  <message>
   <source>The distribution is inferred, and each realization has its own draw of it, with open tails. FIXED_DISTRIBUTION takes the samples' histogram as known instead.</source>
   <translation>La distribución se infiere, y cada realización tiene su propio sorteo de ella, con colas abiertas. FIXED_DISTRIBUTION toma en cambio como conocido el histograma de las muestras.</translation>
  </message>
  <message>
   <source>The errors rise with the values, and are taken as a share of the true value.</source>
   <translation>Los errores crecen con los valores, y se toman como una proporción del valor verdadero.</translation>
  </message>
  <message>
   <source>Neighbouring samples differ more than the variogram allows, so the results are too sure near them.</source>
   <translation>Las muestras vecinas difieren más de lo que permite el variograma, así que los resultados son demasiado seguros cerca de ellas.</translation>
  </message>
  <message>
   <source>Neighbouring samples are more alike than the variogram expects, so the maps are too rough.</source>
   <translation>Las muestras vecinas se parecen más de lo que espera el variograma, así que los mapas son demasiado rugosos.</translation>
  </message>
  <message>
   <source>Check VARIOGRAM, or leave it out. If it was fitted, look for outliers, or give a trend or rock types where the algorithm has them.</source>
   <translation>Revise VARIOGRAM u omítalo. Si se ajustó automáticamente, busque valores atípicos, o indique una tendencia o tipos de roca si el algoritmo los admite.</translation>
  </message>
  <message>
   <source>The errors of '{name}' are large enough to explain nearly all differences between the samples. So the maps are nearly flat, and how much the true values vary is a rough guess. Check that RELATIVE_ERROR or ERROR_FIELD is one standard deviation, and not a wider bound.</source>
   <translation>Los errores de '{name}' bastan para explicar casi todas las diferencias entre las muestras. Por eso los mapas son casi planos, y cuánto varían los valores verdaderos es una estimación burda. Compruebe que RELATIVE_ERROR o ERROR_FIELD es una desviación estándar, y no una cota más amplia.</translation>
  </message>
  <message>
   <source>About {share:.0%} of the mean of '{name}' comes from beyond the largest sample, {top:.4g}, where the tail is extrapolated. Means and totals are less sure than quantiles and probabilities. Give a MAXIMUM if you know one.</source>
   <translation>Cerca del {share:.0%} de la media de '{name}' procede de más allá de la mayor muestra, {top:.4g}, donde la cola se extrapola. Las medias y los totales son menos seguros que los cuantiles y las probabilidades. Indique un MAXIMUM si lo conoce.</translation>
  </message>
  <message>
   <source>About {share:.0%} of the values of '{name}' come out negative, since nothing shows that they cannot be. If they cannot, set MINIMUM=0.</source>
   <translation>Cerca del {share:.0%} de los valores de '{name}' salen negativos, pues nada indica que no puedan serlo. Si no pueden, indique MINIMUM=0.</translation>
  </message>
  <message>
   <source>With {names}, the distribution counts as known.</source>
   <translation>Con {names}, la distribución cuenta como conocida.</translation>
  </message>
  <message>
   <source>{count} cells have no secondary value, and are simulated without it, with the variogram {model}.</source>
   <translation>{count} celdas no tienen valor secundario y se simulan sin él, con el variograma {model}.</translation>
  </message>
  <message>
   <source>Cosimulation needs a second variable. Give SECONDARY rasters or EXTRA_FIELDS.</source>
   <translation>La cosimulación necesita una segunda variable. Indique rásteres en SECONDARY o campos en EXTRA_FIELDS.</translation>
  </message>
  <message>
   <source>Strictly collocated cokriging needs a SECONDARY raster. Give one, or choose another COKRIGING.</source>
   <translation>El cokriging estrictamente colocalizado necesita un ráster en SECONDARY. Indique uno o elija otro COKRIGING.</translation>
  </message>
  <message>
   <source>There are too many samples for full cokriging, so the variables are drawn one after another.</source>
   <translation>Hay demasiadas muestras para el cokriging completo, así que las variables se simulan una tras otra.</translation>
  </message>
  <message>
   <source>Cokriging: {kind}.</source>
   <translation>Cokriging: {kind}.</translation>
  </message>
  <message>
   <source>EXTRA_FIELDS stay known at the held-out places, but not at most cells of a map. So the errors here are smaller than a map's will be. To judge a map, leave EXTRA_FIELDS out.</source>
   <translation>EXTRA_FIELDS siguen conociéndose en los lugares apartados, pero no en la mayoría de las celdas de un mapa. Por eso estos errores son menores que los que tendrá un mapa. Para evaluar un mapa, omita EXTRA_FIELDS.</translation>
  </message>
  <message>
   <source>Without samples the correlation cannot be estimated. Give CORRELATION.</source>
   <translation>Sin muestras no se puede estimar la correlación. Indique CORRELATION.</translation>
  </message>
  <message>
   <source>The correlation with the secondary is {value:.3f}, estimated from the samples.</source>
   <translation>La correlación con la variable secundaria es {value:.3f}, estimada a partir de las muestras.</translation>
  </message>
  <message>
   <source>CORRELATION_RASTER must lie between -1 and 1. Rescale it, or declare its NoData value.</source>
   <translation>CORRELATION_RASTER debe estar entre -1 y 1. Cambie su escala o declare su valor sin datos.</translation>
  </message>
  <message>
   <source>CORRELATION is {given:g}, but the samples show {observed:.2f}. The maps will follow the secondary as given, and not as the samples do. Check its sign and size, or leave it out to have it estimated.</source>
   <translation>CORRELATION es {given:g}, pero las muestras dan {observed:.2f}. Los mapas seguirán a la variable secundaria según lo indicado, y no como lo hacen las muestras. Revise su signo y su magnitud, u omítala para que se estime.</translation>
  </message>
  <message>
   <source>Strictly collocated cokriging uses the secondary at one place alone, and its realizations are more variable than these figures say. Set COKRIGING to multi-collocated.</source>
   <translation>El cokriging estrictamente colocalizado usa la secundaria en un solo lugar, y sus realizaciones varían más de lo que dicen estas cifras. Elija «Multicolocalizado» en COKRIGING.</translation>
  </message>
  <message>
   <source>'{name}' was sampled where the other variables are untypical, so its mean score is set to {mean:.3g} by regression.</source>
   <translation>'{name}' se muestreó donde las demás variables son atípicas, así que su puntuación media se fija en {mean:.3g} por regresión.</translation>
  </message>
  <message>
   <source>Coregionalization of {names}: {model}</source>
   <translation>Corregionalización de {names}: {model}</translation>
  </message>
  <message>
   <source>VARIOGRAM must have {count} rows in each matrix, for {names} in that order, and a sill above zero for each.</source>
   <translation>VARIOGRAM debe tener {count} filas en cada matriz, para {names} en ese orden, y una meseta mayor que cero para cada variable.</translation>
  </message>
  <message>
   <source>The total sill (variance) of '{name}' in VARIOGRAM does not suit its values, which are rescaled to a variance of 1. It was scaled to 1, which keeps the correlations. Give sills that add up to about 1, or leave VARIOGRAM out.</source>
   <translation>La meseta total (varianza) de '{name}' en VARIOGRAM no es adecuada para sus valores, que se reescalan a una varianza de 1. Se reescaló a 1, lo que conserva las correlaciones. Indique mesetas que sumen aproximadamente 1, u omita VARIOGRAM.</translation>
  </message>
  <message>
   <source>Regularized the variogram with a nugget of {nugget:g}: so smooth a structure is unstable without one.</source>
   <translation>Se regularizó el variograma con un efecto pepita de {nugget:g}: sin él, una estructura tan suave es inestable.</translation>
  </message>
  <message>
   <source>With over {most:,} samples, the histogram of the area is estimated without the other variables. If those guided where you sampled, the maps are biased; then set TRANSFORM to logarithm or none.</source>
   <translation>Con más de {most:,} muestras, el histograma del área se estima sin las demás variables. Si estas determinaron dónde muestrear, los mapas quedan sesgados; en ese caso, elija «Logaritmo» o «Ninguna» en TRANSFORM.</translation>
  </message>
  <message>
   <source>Full cokriging takes at most {most:,} values, and there are {count:,}. Set COKRIGING to multi-collocated.</source>
   <translation>El cokriging completo admite como máximo {most:,} valores, y hay {count:,}. Elija el multicolocalizado en COKRIGING.</translation>
  </message>
  <message>
   <source>The mean is estimated, and its uncertainty is in the results.</source>
   <translation>La media se estima, y su incertidumbre está en los resultados.</translation>
  </message>
  <message>
   <source>Full cokriging is exact for up to {most:,} raster cells. It sees only some of these, which makes the maps less accurate and their spread too wide. Set COKRIGING to multi-collocated, or use a larger CELL_SIZE.</source>
   <translation>El cokriging completo es exacto hasta {most:,} celdas de ráster. Aquí solo ve algunas, lo que hace los mapas menos exactos y su dispersión demasiado amplia. Elija «Multicolocalizado» en COKRIGING, o use un CELL_SIZE mayor.</translation>
  </message>
  <message>
   <source>{count} samples lie far from any secondary value, and inform only the cells without one.</source>
   <translation>{count} muestras están lejos de todo valor secundario y solo informan a las celdas que carecen de él.</translation>
  </message>
  <message>
   <source>The variogram is that of the standardized residual, fitted as the reverse Markov model needs.</source>
   <translation>El variograma es el del residuo estandarizado, ajustado como requiere el modelo de Markov inverso.</translation>
  </message>
  <message>
   <source>The residual takes the given variogram, as in the intrinsic model.</source>
   <translation>El residuo toma el variograma indicado, como en el modelo intrínseco.</translation>
  </message>
  <message>
   <source>At {count} samples an earlier field (one simulated before this one) is missing or inexact. This COKRIGING allows for that only roughly, so the maps are less accurate near them. Set it to full, which is exact.</source>
   <translation>En {count} muestras falta o es inexacto un campo anterior (uno que se simula antes que este). Este COKRIGING solo lo tiene en cuenta de forma aproximada, así que los mapas son menos exactos cerca de ellas. Elija «Completo», que es exacto.</translation>
  </message>
  <message>
   <source>The samples lie where the earlier fields are untypical (those simulated before this one), yet this COKRIGING takes them as typical of the whole area, which biases the maps. Use full cokriging, or set TRANSFORM to logarithm.</source>
   <translation>Las muestras están donde los campos anteriores (los que se simulan antes que este) son atípicos, pero este COKRIGING las toma por típicas de toda el área, lo que sesga los mapas. Use el cokriging completo, o elija «Logaritmo» en TRANSFORM.</translation>
  </message>
  <message>
   <source>Stepwise transform in {count} classes of the variables before it.</source>
   <translation>Transformación por pasos en {count} clases de las variables anteriores.</translation>
  </message>
  <message>
   <source>Each class of the stepwise transform rests on only {count} samples, which adds noise to the maps. Unless the relation is clearly curved or bounded, set COKRIGING to multi-collocated.</source>
   <translation>Cada clase de la transformación por pasos se apoya en solo {count} muestras, lo que añade ruido a los mapas. Salvo que la relación sea claramente curva o acotada, elija «Multicolocalizado» en COKRIGING.</translation>
  </message>
  <message>
   <source>Only {count} samples of '{name}' have the other variables too, which is too few to relate them. Check the overlap, or give CORRELATION or a VARIOGRAM with matrices.</source>
   <translation>Solo {count} muestras de '{name}' tienen también las demás variables, muy pocas para relacionarlas. Revise la superposición, o indique CORRELATION o un VARIOGRAM con matrices.</translation>
  </message>
  <message>
   <source>The secondary raster '{name}' is constant over the grid. Choose another.</source>
   <translation>El ráster secundario '{name}' es constante en toda la cuadrícula. Elija otro.</translation>
  </message>
  <message>
   <source>FIELD and EXTRA_FIELDS name a variable twice. Give each once, under its own name.</source>
   <translation>FIELD y EXTRA_FIELDS repiten una variable. Indique cada una solo una vez, con su propio nombre.</translation>
  </message>
  <message>
   <source>{name} has no value at {cells} cells and {samples} samples, which do without it.</source>
   <translation>{name} no tiene valor en {cells} celdas y {samples} muestras, que prescinden de él.</translation>
  </message>
  <message>
   <source>{count} samples moved to the centres of their cells.</source>
   <translation>{count} muestras se movieron al centro de su celda.</translation>
  </message>
  <message>
   <source>{sizes} and Z_STEP to {share:g} times the present one, which is {step:g} in the unit of the map</source>
   <translation>{sizes} y Z_STEP a {share:g} veces el actual, es decir {step:g} en la unidad del mapa</translation>
  </message>
  <message>
   <source>The cells are large for these samples, so moving them to the centres understates the uncertainty: 90% intervals will hold about {share:.0%} of the true values. Turn SNAP off, or set {sizes}.</source>
   <translation>Las celdas son grandes para estas muestras, así que moverlas a los centros subestima la incertidumbre: los intervalos del 90 % contendrán cerca del {share:.0%} de los valores reales. Desactive SNAP o indique {sizes}.</translation>
  </message>
  <message>
   <source>Use a larger CELL_SIZE, or simulate.</source>
   <translation>Use un CELL_SIZE mayor, o simule.</translation>
  </message>
  <message>
   <source>Each cell is kriged from its nearest {count} samples.</source>
   <translation>Cada celda se estima por kriging a partir de sus {count} muestras más cercanas.</translation>
  </message>
  <message>
   <source>Simple kriging: far from the samples, values return to the mean.</source>
   <translation>Kriging simple: lejos de las muestras, los valores tienden a la media.</translation>
  </message>
  <message>
   <source>{name} has no value at {cells} cells and {samples} samples, which take {value:.4g}. The results there may be off. Fill the raster's gaps, or check its extent.</source>
   <translation>{name} no tiene valor en {cells} celdas y {samples} muestras, que toman el valor {value:.4g}. Los resultados pueden ser erróneos allí. Rellene los huecos del ráster, o revise su extensión.</translation>
  </message>
  <message>
   <source>This method takes one guess for each of the {count} values beyond a limit, the same in every realization, so their uncertainty is left out. If that matters, simulate without the stepwise transform, or without rasters of local distributions.</source>
   <translation>Este método toma una sola conjetura para cada uno de los {count} valores más allá de un límite, la misma en todas las realizaciones, por lo que se omite su incertidumbre. Si eso importa, simule sin la transformación por pasos, o sin rásteres de distribuciones locales.</translation>
  </message>
  <message>
   <source>'{name}' holds classes, which have no mean or order of size. Simulate it as categories.</source>
   <translation>'{name}' contiene clases, que no tienen media ni orden de magnitud. Simúlelo como categorías.</translation>
  </message>
  <message>
   <source>The samples are too few, or too alike, to infer the distribution, so it counts as known.</source>
   <translation>Las muestras son muy pocas, o muy parecidas, para inferir la distribución, así que cuenta como conocida.</translation>
  </message>
  <message>
   <source>MEAN is {mean:g}, but after TRANSFORM the values run from {low:.3g} to {high:.3g}. Away from the samples, the maps are drawn toward it. Give it on that scale, or leave it out.</source>
   <translation>MEAN es {mean:g}, pero tras TRANSFORM los valores van de {low:.3g} a {high:.3g}. Lejos de las muestras, los mapas tienden hacia esa media. Indíquela en esa escala u omítala.</translation>
  </message>
  <message>
   <source>VARIOGRAM has a model for each rock type. Give the rock types too, or a single model.</source>
   <translation>VARIOGRAM tiene un modelo para cada tipo de roca. Indique también los tipos de roca, o un solo modelo.</translation>
  </message>
  <message>
   <source>Variogram: {model}</source>
   <translation>Variograma: {model}</translation>
  </message>
  <message>
   <source>Without samples there is nothing to fit a variogram to. Give INPUT and FIELD, or VARIOGRAM.</source>
   <translation>Sin muestras no hay datos a los que ajustar un variograma. Indique INPUT y FIELD, o VARIOGRAM.</translation>
  </message>
  <message>
   <source>Variogram: {model}, the likeliest of {count} fits, each with its own transform.</source>
   <translation>Variograma: {model}, el más verosímil de {count} ajustes, cada uno con su propia transformación.</translation>
  </message>
  <message>
   <source>Variogram: {model}, fitted by least squares and chosen among {count} fits by cross-validation.</source>
   <translation>Variograma: {model}, ajustado por mínimos cuadrados y elegido entre {count} ajustes por validación cruzada.</translation>
  </message>
  <message>
   <source>Variogram: {model}, fitted by restricted likelihood and chosen among {count} fits by cross-validation.</source>
   <translation>Variograma: {model}, ajustado por verosimilitud restringida y elegido entre {count} ajustes por validación cruzada.</translation>
  </message>
  <message>
   <source>The samples show almost no spatial continuity, so the maps will be mostly noise. Check their coordinates and any outliers, or add samples closer together.</source>
   <translation>Las muestras casi no presentan continuidad espacial, así que los mapas serán sobre todo ruido. Revise sus coordenadas y los posibles valores atípicos, o añada muestras más próximas entre sí.</translation>
  </message>
  <message>
   <source>With only {count} samples the fitted variogram is a rough guess, and so is the uncertainty in the maps. Add samples, or give a variogram from a similar site.</source>
   <translation>Con solo {count} muestras, el variograma ajustado es apenas una aproximación, y también lo es la incertidumbre de los mapas. Añada muestras, o indique el variograma de un sitio parecido.</translation>
  </message>
  <message>
   <source>The total sill (variance) of VARIOGRAM is {sill:g}, but the samples have a variance of {variance:.3g} after TRANSFORM. The maps will vary far more, or far less, than the samples do. Check its units, or leave it out to have it fitted.</source>
   <translation>La meseta total (varianza) de VARIOGRAM es {sill:g}, pero las muestras tienen una varianza de {variance:.3g} tras TRANSFORM. Los mapas variarán mucho más, o mucho menos, que las muestras. Revise sus unidades, u omítalo para que se ajuste.</translation>
  </message>
  <message>
   <source>The total sill (variance) of VARIOGRAM is {sill:g}, which does not suit normal scores, the standard scale that TRANSFORM puts the values on. It was scaled to {variance:.3g}, but its shape may not suit that scale either. Leave it out to have it fitted.</source>
   <translation>La meseta total (varianza) de VARIOGRAM es {sill:g}, que no es adecuada para las puntuaciones normales, la escala estándar a la que TRANSFORM lleva los valores. Se reescaló a {variance:.3g}, pero puede que su forma tampoco sea adecuada para esa escala. Omítalo para que se ajuste.</translation>
  </message>
  <message>
   <source>The variogram is isotropic (the same in all directions), so patches were made a third as wide as they are long, which is a guess. Give RATIO_RASTER, or two ranges in VARIOGRAM.</source>
   <translation>El variograma es isótropo (igual en todas las direcciones), así que a las manchas se les dio un ancho de un tercio de su largo, lo cual es una suposición. Indique RATIO_RASTER, o dos alcances en VARIOGRAM.</translation>
  </message>
  <message>
   <source>{name} must be above zero. Give the shorter range over the major.</source>
   <translation>{name} debe ser mayor que cero. Dé el alcance más corto entre el mayor.</translation>
  </message>
  <message>
   <source>{name} is nowhere below 1, so it was read as the major range over the shorter. If you meant that, the results are right. Otherwise give the shorter range over the major.</source>
   <translation>{name} no baja de 1 en ningún lugar, así que se leyó como el alcance mayor dividido por el más corto. Si esa era su intención, los resultados son correctos. Si no, indique el alcance más corto dividido por el mayor.</translation>
  </message>
  <message>
   <source>The rasters already give each cell's distribution. Leave them out, or simulate.</source>
   <translation>Los rásteres ya dan la distribución de cada celda. Omítalos, o simule.</translation>
  </message>
  <message>
   <source>The samples say little of the rasters' errors, probably since the rasters were made from them. The variogram is that of the samples themselves, which suits rasters from kriging. For others, give the VARIOGRAM of their cross-validation errors.</source>
   <translation>Las muestras dicen poco de los errores de los rásteres, probablemente porque estos se hicieron con ellas. El variograma es el de las propias muestras, lo que conviene a rásteres de kriging. Para otros, indique el VARIOGRAM de sus errores de validación cruzada.</translation>
  </message>
  <message>
   <source>The samples lie {spread:.1f} standard deviations from the local distributions, on average, so those are too narrow or biased, and the maps are too sure or off. Check the rasters and their units.</source>
   <translation>Las muestras distan en promedio {spread:.1f} desviaciones estándar de las distribuciones locales, así que estas son demasiado estrechas o están sesgadas, y los mapas son demasiado seguros o erróneos. Revise los rásteres y sus unidades.</translation>
  </message>
  <message>
   <source>The variogram is that of the samples' standardized residuals from the rasters.</source>
   <translation>El variograma es el de los residuos estandarizados de las muestras respecto de los rásteres.</translation>
  </message>
  <message>
   <source>Give either LOCAL_QUANTILES, or LOCAL_MEAN and LOCAL_STD, not both.</source>
   <translation>Indique LOCAL_QUANTILES, o bien LOCAL_MEAN y LOCAL_STD, pero no ambas opciones.</translation>
  </message>
  <message>
   <source>Each cell's distribution is normal, with the mean and standard deviation of the rasters.</source>
   <translation>La distribución de cada celda es normal, con la media y la desviación estándar de los rásteres.</translation>
  </message>
  <message>
   <source>LOCAL_MEAN must be above zero for lognormal distributions. Set TRANSFORM to none.</source>
   <translation>LOCAL_MEAN debe ser mayor que cero para las distribuciones lognormales. Elija «Ninguna» en TRANSFORM.</translation>
  </message>
  <message>
   <source>Each cell's distribution is lognormal, with the mean and standard deviation of the rasters.</source>
   <translation>La distribución de cada celda es lognormal, con la media y la desviación estándar de los rásteres.</translation>
  </message>
  <message>
   <source>{name} has no value anywhere on the grid. Check its extent and its CRS.</source>
   <translation>{name} no tiene valores en ningún lugar de la cuadrícula. Revise su extensión y su SRC.</translation>
  </message>
  <message>
   <source>The quantiles of {count} cells cross each other, and were sorted. If that is most cells, check the order of the bands.</source>
   <translation>Los cuantiles de {count} celdas se cruzaban y se ordenaron. Si son la mayoría de las celdas, revise el orden de las bandas.</translation>
  </message>
  <message>
   <source>LOCAL_QUANTILES has other levels than the grid. Give the same Z_MIN, Z_MAX and Z_STEP.</source>
   <translation>LOCAL_QUANTILES tiene otros niveles que la cuadrícula. Dé los mismos Z_MIN, Z_MAX y Z_STEP.</translation>
  </message>
  <message>
   <source>LOCAL_QUANTILES has {count} quantiles. Give as many LOCAL_PROBABILITIES, at least two and rising, such as '10,50,90'.</source>
   <translation>LOCAL_QUANTILES tiene {count} cuantiles. Indique otros tantos valores en LOCAL_PROBABILITIES, al menos dos y en orden ascendente, como '10,50,90'.</translation>
  </message>
  <message>
   <source>{count} cells have no local distribution, and are left empty. To get values there, fill the rasters' gaps.</source>
   <translation>{count} celdas no tienen distribución local y quedan vacías. Para obtener valores allí, rellene los huecos de los rásteres.</translation>
  </message>
  <message>
   <source>The samples show no jump across these contacts, so they are soft: {contacts}. BOUNDARIES overrules that.</source>
   <translation>Las muestras no presentan salto en estos contactos, así que son blandos: {contacts}. BOUNDARIES prevalece sobre esto.</translation>
  </message>
  <message>
   <source>The samples show no contact to be soft, so all are hard. BOUNDARIES overrules that.</source>
   <translation>Las muestras no indican que ningún contacto sea blando, así que todos son duros. BOUNDARIES prevalece sobre esto.</translation>
  </message>
  <message>
   <source>Near a soft boundary, realizations also follow the cells simulated across it. These figures rest on the samples alone, so they differ there. To include those cells, summarize realizations.</source>
   <translation>Cerca de un contacto blando, las realizaciones también siguen las celdas simuladas al otro lado. Estas cifras se basan solo en las muestras, por lo que allí difieren. Para incluir esas celdas, use «Resumir realizaciones».</translation>
  </message>
  <message>
   <source>Rock type {label} is not simulated.</source>
   <translation>El tipo de roca {label} no se simula.</translation>
  </message>
  <message>
   <source>Simulated contacts move, so only samples inform across a soft boundary, and cells do not.</source>
   <translation>Los contactos simulados se mueven, así que a través de un límite blando solo informan las muestras, no las celdas.</translation>
  </message>
  <message>
   <source>BOUNDARIES leaves out every type. Put a 1 on its diagonal for each type to simulate.</source>
   <translation>BOUNDARIES excluye todos los tipos. Ponga un 1 en su diagonal por cada tipo que desee simular.</translation>
  </message>
  <message>
   <source>{count} samples are too few, or too alike, to model. The distribution and any fitted variogram are those of all samples together. Add samples in this type, or merge it with a similar one.</source>
   <translation>{count} muestras son muy pocas, o demasiado parecidas, para modelarlas. La distribución y, si se ajusta, el variograma son los del conjunto de todas las muestras. Añada muestras de este tipo, o únalo con otro parecido.</translation>
  </message>
  <message>
   <source>A dip or a plunge needs its direction. Give AZIMUTH_RASTER, or VARIOGRAM with an azimuth.</source>
   <translation>Un buzamiento o un giro necesita su dirección. Dé AZIMUTH_RASTER, o un VARIOGRAM con acimut.</translation>
  </message>
  <message>
   <source>DIP_RASTER must lie from -90 to 90 degrees, and be negative where the major axis goes down.</source>
   <translation>DIP_RASTER debe estar entre -90 y 90 grados, y ser negativo donde el eje mayor desciende.</translation>
  </message>
  <message>
   <source>The variogram is a sphere (the same in all directions), so the rasters of angles have no effect on the maps. Give VERTICAL_RATIO_RASTER, or three ranges in VARIOGRAM.</source>
   <translation>El variograma es una esfera (igual en todas las direcciones), así que los rásteres de ángulos no tienen efecto en los mapas. Indique VERTICAL_RATIO_RASTER, o tres alcances en VARIOGRAM.</translation>
  </message>
  <message>
   <source>The variance left around the trend or local mean is {variance:.2f}, less than the sill (total variance) of VARIOGRAM, so the maps may have too many extreme values. Leave VARIOGRAM out, to have it fitted.</source>
   <translation>La varianza que queda en torno a la tendencia o la media local es {variance:.2f}, menor que la meseta (varianza total) de VARIOGRAM, así que los mapas pueden tener demasiados valores extremos. Omita VARIOGRAM para que se ajuste.</translation>
  </message>
  <message>
   <source>MEAN_RASTER is far from the samples' level, so away from the samples the maps are drawn toward it. Check its units, or give it as TREND instead, which is fitted to the samples.</source>
   <translation>MEAN_RASTER está lejos del nivel de las muestras, y donde no hay muestras cerca los mapas tienden hacia él. Revise sus unidades, o indíquelo como TREND, que se ajusta a las muestras.</translation>
  </message>
  <message>
   <source>MEAN_RASTER has values of zero or less, which have no logarithm. Give it in the data's units.</source>
   <translation>MEAN_RASTER tiene valores menores o iguales que cero, que no tienen logaritmo. Indíquelo en las unidades de los datos.</translation>
  </message>
  <message>
   <source>MEAN_RASTER lies outside the known histogram in {share:.0%} of the cells, so the maps cannot follow it there. Set TRANSFORM to none, or leave FIXED_DISTRIBUTION, REFERENCE, WEIGHT_FIELD and DECLUSTER at their defaults.</source>
   <translation>MEAN_RASTER queda fuera del histograma conocido en el {share:.0%} de las celdas, así que allí los mapas no pueden seguirlo. Elija «Ninguna» en TRANSFORM, o deje FIXED_DISTRIBUTION, REFERENCE, WEIGHT_FIELD y DECLUSTER en sus valores predeterminados.</translation>
  </message>
  <message>
   <source>the coordinates</source>
   <translation>las coordenadas</translation>
  </message>
  <message>
   <source>There are too few samples to regress on TREND. Add samples, or give MEAN_RASTER.</source>
   <translation>Hay muy pocas muestras para la regresión sobre TREND. Añada muestras o indique MEAN_RASTER.</translation>
  </message>
  <message>
   <source>Too few samples are measured, and not only limits, to regress on TREND or TREND_ORDER. Leave it out.</source>
   <translation>Hay muy pocas muestras medidas, que no sean solo límites, para la regresión sobre TREND o TREND_ORDER. Omítalo.</translation>
  </message>
  <message>
   <source>The trend raster '{name}' is the same at all samples, so it has no effect. Check that it covers them, or leave it out.</source>
   <translation>El ráster de tendencia '{name}' es igual en todas las muestras, por lo que no tiene efecto. Compruebe que las cubre, u omítalo.</translation>
  </message>
  <message>
   <source>The local mean is regressed on {names}, and explains {share:.0%} of the variance.</source>
   <translation>La media local se obtiene por regresión sobre {names} y explica el {share:.0%} de la varianza.</translation>
  </message>
  <message>
   <source>The local mean barely follows the samples. It adds little to the maps. Check its rasters, their units and their CRS.</source>
   <translation>La media local apenas sigue a las muestras. Aporta poco a los mapas. Revise sus rásteres, las unidades de estos y sus SRC.</translation>
  </message>
  <message>
   <source>Use a larger CELL_SIZE, or a lower TREND_ORDER.</source>
   <translation>Use un CELL_SIZE mayor o un TREND_ORDER menor.</translation>
  </message>
  <message>
   <source>VARIANCE_RASTER must not be negative, or zero everywhere. Give variances, in any unit.</source>
   <translation>VARIANCE_RASTER no debe ser negativo, ni cero en todas partes. Indique varianzas, en cualquier unidad.</translation>
  </message>
  <message>
   <source>VARIANCE_RASTER averages {grid:.3g} over the grid but {samples:.3g} at the samples, so values would spread far beyond the data. Give the variance before sampling, not a kriging variance.</source>
   <translation>VARIANCE_RASTER promedia {grid:.3g} en la cuadrícula pero {samples:.3g} en las muestras, así que los valores se extenderían mucho más allá de los datos. Indique la varianza anterior al muestreo, no una varianza de kriging.</translation>
  </message>
  <message>
   <source>PROPORTIONAL_EFFECT needs at least {least} samples. Turn it off, or give VARIANCE_RASTER.</source>
   <translation>PROPORTIONAL_EFFECT necesita al menos {least} muestras. Desactívelo o indique VARIANCE_RASTER.</translation>
  </message>
  <message>
   <source>Proportional effect: the local variance goes from {low:.2f} times the average where values are low to {high:.2f} times where they are high.</source>
   <translation>Efecto proporcional: la varianza local va de {low:.2f} veces el promedio donde los valores son bajos a {high:.2f} veces donde son altos.</translation>
  </message>
  <message>
   <source>Rock types, in the order of BOUNDARIES: {labels}.</source>
   <translation>Tipos de roca, en el orden de BOUNDARIES: {labels}.</translation>
  </message>
  <message>
   <source>{count} samples lie in no rock type, and are left out. To use them, extend the map of rock types over them.</source>
   <translation>{count} muestras no están en ningún tipo de roca y se excluyen. Para usarlas, amplíe el mapa de tipos de roca hasta cubrirlas.</translation>
  </message>
  <message>
   <source>The rock types must be whole numbers, but one is {value:g}. Give a map or a stack of classes.</source>
   <translation>Los tipos de roca deben ser números enteros, pero uno es {value:g}. Dé un mapa o una pila de clases.</translation>
  </message>
  <message>
   <source>The rock types must be whole numbers, at most {most} different ones; there are {count}. Reclassify DOMAIN_RASTER, or choose another DOMAIN_FIELD.</source>
   <translation>Los tipos de roca deben ser números enteros, con un máximo de {most} distintos; hay {count}. Reclasifique DOMAIN_RASTER o elija otro DOMAIN_FIELD.</translation>
  </message>
  <message>
   <source>At {count} samples the rock type differs between realizations. Each counts as its commonest type, and its cell has the measured value only in realizations with that type. Give DOMAIN_SAMPLE_FIELD if the types are known.</source>
   <translation>En {count} muestras el tipo de roca difiere entre realizaciones. Cada una cuenta como su tipo más frecuente, y su celda solo tiene el valor medido en las realizaciones con ese tipo. Indique DOMAIN_SAMPLE_FIELD si se conocen los tipos.</translation>
  </message>
  <message>
   <source>The simulated rock types are certain at the held-out places, probably since they were sampled there. The errors here are then smaller than a map's will be. To judge a map, give a TEST_INPUT that was not used to simulate the types.</source>
   <translation>Los tipos de roca simulados son seguros en los lugares apartados, probablemente porque se muestrearon allí. Estos errores son entonces menores que los que tendrá un mapa. Para evaluar un mapa, indique un TEST_INPUT que no se haya usado para simular los tipos.</translation>
  </message>
  <message>
   <source>DOMAIN_SAMPLE_FIELD gives {count} samples a type such as '{label}', but the types on the grid are {labels}. Use the same names or numbers in both.</source>
   <translation>DOMAIN_SAMPLE_FIELD da a {count} muestras un tipo como '{label}', pero los tipos de la cuadrícula son {labels}. Use los mismos nombres o números en ambos.</translation>
  </message>
  <message>
   <source>{count} samples state another rock type than their place has. They inform their own type, and their cells do not hold their values. If they are many, check the map of rock types.</source>
   <translation>{count} muestras declaran un tipo de roca distinto al de su lugar. Informan a su propio tipo, y sus celdas no conservan sus valores. Si son muchas, revise el mapa de tipos de roca.</translation>
  </message>
  <message>
   <source>BOUNDARIES must be {count} rows of {count} zeros and ones, for the types {labels} in that order, such as '{example}'.</source>
   <translation>BOUNDARIES debe tener {count} filas de {count} ceros y unos, para los tipos {labels} en ese orden, como '{example}'.</translation>
  </message>
  <message>
   <source>DOMAIN_VARIOGRAMS names the type '{label}', but the types are {labels}. Write 'type: model; type: model'.</source>
   <translation>DOMAIN_VARIOGRAMS menciona el tipo '{label}', pero los tipos son {labels}. Escriba 'tipo: modelo; tipo: modelo'.</translation>
  </message>
  <message>
   <source>DOMAIN_RASTER holds {count} realizations of the rock types, and each realization takes its own.</source>
   <translation>DOMAIN_RASTER contiene {count} realizaciones de los tipos de roca, y cada realización toma la suya.</translation>
  </message>
  <message>
   <source>DOMAIN_RASTER is 3D, but the grid is not. Give Z_STEP.</source>
   <translation>DOMAIN_RASTER es 3D, pero la cuadrícula no. Dé Z_STEP.</translation>
  </message>
  <message>
   <source>Use a larger CELL_SIZE, or fewer realizations of the rock types.</source>
   <translation>Use un CELL_SIZE mayor, o menos realizaciones de los tipos de roca.</translation>
  </message>
  <message>
   <source>'{name}' looks like an amount, but {count} samples are negative, such as {value:g}, so the results can be negative too. Correct them; or set NEGATIVE_LIMITS if they mean 'below {limit:g}', or MISSING_CODES if they mean missing. If they are right, give a MINIMUM below them.</source>
   <translation>'{name}' parece una cantidad, pero {count} muestras son negativas, como {value:g}, así que los resultados también pueden serlo. Corríjalas; o indique NEGATIVE_LIMITS si significan 'por debajo de {limit:g}', o MISSING_CODES si significan que falta el valor. Si son correctas, indique un MINIMUM por debajo de ellas.</translation>
  </message>
  <message>
   <source>the name or the unit is that of an amount</source>
   <translation>el nombre o la unidad son los de una cantidad</translation>
  </message>
  <message>
   <source>samples lie at zero and none below</source>
   <translation>hay muestras en cero y ninguna por debajo</translation>
  </message>
  <message>
   <source>the samples thin out toward zero as amounts do</source>
   <translation>las muestras se hacen más escasas hacia el cero, como ocurre con las cantidades</translation>
  </message>
  <message>
   <source>No result is negative, since {reason}. A MINIMUM below zero overrules that.</source>
   <translation>Ningún resultado es negativo, pues {reason}. Un MINIMUM menor que cero prevalece sobre esto.</translation>
  </message>
  <message>
   <source>Nothing shows zero to be a floor, so results may be negative. MINIMUM=0 overrules that.</source>
   <translation>Nada indica que el cero sea un límite inferior, así que los resultados pueden ser negativos. MINIMUM=0 prevalece sobre esto.</translation>
  </message>
  <message>
   <source>Every value of '{name}' is only a limit, so nothing tells how the values vary. Choose another FIELD, or another BELOW_LIMIT.</source>
   <translation>Todos los valores de '{name}' son solo límites, así que nada indica cómo varían. Elija otro FIELD u otro BELOW_LIMIT.</translation>
  </message>
  <message>
   <source>{count} limits lie so far beyond all values that they say nothing, and are left out.</source>
   <translation>{count} límites quedan tan lejos de todos los valores que no aportan información, y se omiten.</translation>
  </message>
  <message>
   <source>All but {count} of the samples are limits. How far their values lie beyond the limits is a guess, so means, totals and their intervals can be far off. Rely only on the chances of exceeding the limits.</source>
   <translation>Todas las muestras salvo {count} son límites. Cuánto se alejan sus valores de los límites es una conjetura, así que las medias, los totales y sus intervalos pueden errar mucho. Confíe solo en las probabilidades de superar los límites.</translation>
  </message>
  <message>
   <source>{share:.0%} of the samples are only limits. The variogram is less certain than usual, and the values beyond the limits, with their part in means and totals, are extrapolated from the others. Rely more on the chances of exceeding the limits than on means and totals.</source>
   <translation>El {share:.0%} de las muestras son solo límites. El variograma es menos seguro de lo habitual, y los valores más allá de los límites, con su parte en medias y totales, se extrapolan de los demás. Confíe más en las probabilidades de superar los límites que en las medias y los totales.</translation>
  </message>
  <message>
   <source>{share:.0%} of the samples share the value {value:g}, so the variogram is less certain than usual. If that value is a detection limit, write '&lt;' before it. If it means missing, add it to MISSING_CODES.</source>
   <translation>El {share:.0%} de las muestras comparte el valor {value:g}, así que el variograma es más incierto de lo habitual. Si ese valor es un límite de detección, escriba '&lt;' delante. Si significa que falta el dato, añádalo a MISSING_CODES.</translation>
  </message>
  <message>
   <source>ROUNDING says counts, but '{name}' has values that are not whole. Set ROUNDING=0 to let the samples decide.</source>
   <translation>ROUNDING indica conteos, pero '{name}' tiene valores que no son enteros. Indique ROUNDING=0 para que decidan las muestras.</translation>
  </message>
  <message>
   <source>{count} values beyond a limit are unknown there, and are drawn anew in each realization.</source>
   <translation>{count} valores más allá de un límite son desconocidos y se sortean de nuevo en cada realización.</translation>
  </message>
  <message>
   <source>{count} readings count as rounded to {step:.6g}, so results there may lie half of that away. ROUNDING overrules that.</source>
   <translation>{count} lecturas cuentan como redondeadas a múltiplos de {step:.6g}, así que allí los resultados pueden apartarse hasta la mitad de ese paso. ROUNDING prevalece sobre esto.</translation>
  </message>
  <message>
   <source>The values are taken for counts, so all results are whole. ROUNDING overrules that.</source>
   <translation>Los valores se toman como conteos, así que todos los resultados son enteros. ROUNDING prevalece sobre esto.</translation>
  </message>
  <message>
   <source>{count} samples have a value that is very common or lies on a bound, such as zero. Realizations have cells with exactly such values too.</source>
   <translation>{count} muestras tienen un valor muy frecuente o situado en un extremo posible, como el cero. Las realizaciones también tienen celdas con exactamente esos valores.</translation>
  </message>
  <message>
   <source>Use a larger CELL_SIZE, a smaller GROUP_SIZE or fewer NEIGHBOURS, or leave PATH and CONDITIONING alone.</source>
   <translation>Aumente CELL_SIZE, reduzca GROUP_SIZE o NEIGHBOURS, o deje PATH y CONDITIONING en sus valores predeterminados.</translation>
  </message>
  <message>
   <source>The variogram's range of {range:g}, the distance over which values are alike, is less than a cell, so the maps will be noise. Give ranges in the grid's units, or a smaller CELL_SIZE.</source>
   <translation>El alcance del variograma, la distancia hasta la que los valores se parecen, es {range:g}, menos que una celda, por lo que los mapas serán ruido. Indique los alcances en las unidades de la cuadrícula, o un CELL_SIZE menor.</translation>
  </message>
  <message>
   <source>The path outward from the samples needs samples. Give INPUT, or choose another PATH.</source>
   <translation>El recorrido desde las muestras hacia fuera necesita muestras. Indique INPUT o elija otro PATH.</translation>
  </message>
  <message>
   <source>Rasters need GDAL's Python bindings, which come with QGIS, or rasterio. Neither works ({reasons}).</source>
   <translation>Los rásteres necesitan los enlaces de Python de GDAL, que vienen con QGIS, o rasterio. Ninguno funciona ({reasons}).</translation>
  </message>
  <message>
   <source>square map units</source>
   <translation>unidades de mapa cuadradas</translation>
  </message>
  <message>
   <source>cubic map units</source>
   <translation>unidades de mapa cúbicas</translation>
  </message>
  <message>
   <source>The grid's CRS distorts: a unit on the map is about {length:.3g} on the ground. CELL_SIZE, BLOCK_SIZE and ranges are on the map, but areas and volumes are given as on the ground. Prefer a local projection as CRS.</source>
   <translation>El SRC de la cuadrícula deforma: una unidad en el mapa es cerca de {length:.3g} sobre el terreno. CELL_SIZE, BLOCK_SIZE y los alcances son del mapa, pero las áreas y los volúmenes se dan como sobre el terreno. Es preferible una proyección local como CRS.</translation>
  </message>
  <message>
   <source>The raster's list of classes is damaged. Simulate it again.</source>
   <translation>La lista de clases del ráster está dañada. Vuelva a simularlo.</translation>
  </message>
  <message>
   <source>TEMPLATE has NoData in every cell that is left to simulate. Check it, and any MASK.</source>
   <translation>TEMPLATE no tiene datos en ninguna celda que quede por simular. Revíselo, y también MASK.</translation>
  </message>
  <message>
   <source>TEMPLATE's NoData differs from band to band, and is applied level by level.</source>
   <translation>Las celdas sin datos de TEMPLATE difieren de una banda a otra, y se aplican nivel por nivel.</translation>
  </message>
  <message>
   <source>TEMPLATE's {bands} bands differ in their NoData, but the grid has {levels} levels, so a cell is kept if any band has data. To apply them level by level, choose Z_MIN, Z_MAX and Z_STEP that give a level for each band.</source>
   <translation>Las {bands} bandas de TEMPLATE difieren en sus celdas sin datos, pero la cuadrícula tiene {levels} niveles, así que una celda se conserva si alguna banda tiene datos. Para aplicarlas nivel por nivel, elija Z_MIN, Z_MAX y Z_STEP que den un nivel por banda.</translation>
  </message>
  <message>
   <source>The bands of INPUT do not match its record of the levels: another tool has picked some of them, or dropped the metadata. Use the whole stack as condsim wrote it. For fewer levels, simulate with Z_MIN and Z_MAX.</source>
   <translation>Las bandas de INPUT no coinciden con su registro de los niveles: otra herramienta ha extraído algunas o ha eliminado los metadatos. Use la pila completa tal como la escribió condsim. Para tener menos niveles, simule con Z_MIN y Z_MAX.</translation>
  </message>
  <message>
   <source>The raster's record of the ground is damaged. Use the file as condsim wrote it, or make it again.</source>
   <translation>El registro del terreno en el ráster está dañado. Use el archivo tal como lo escribió condsim, o vuelva a crearlo.</translation>
  </message>
  <message>
   <source>{name} cannot be read from '{path}' ({reason}). Check the file, or save it as a GeoTIFF.</source>
   <translation>No se puede leer {name} de '{path}' ({reason}). Revise el archivo o guárdelo como GeoTIFF.</translation>
  </message>
  <message>
   <source>{name} must have one value for each row and column of the grid.</source>
   <translation>{name} debe tener un valor por cada fila y columna de la cuadrícula.</translation>
  </message>
  <message>
   <source>{name} has {count} bands; the first is used. To use another, save it as a raster of its own.</source>
   <translation>{name} tiene {count} bandas; se usa la primera. Para usar otra, guárdela como un ráster aparte.</translation>
  </message>
  <message>
   <source>The run and one of its 3D rasters differ: one is in depths below the ground, and the other in heights. Make both with DEPTH_FIELD, or both with heights.</source>
   <translation>La ejecución y uno de sus rásteres 3D difieren: uno está en profundidades bajo el terreno y el otro en cotas. Cree ambos con DEPTH_FIELD, o ambos con cotas.</translation>
  </message>
  <message>
   <source>{parameter} '{name}' holds {code:g}, which looks like a code for missing but counts as data. If it is one, set it as NoData, in the file or in the layer's transparency.</source>
   <translation>{parameter} '{name}' contiene {code:g}, que parece un código de valor ausente pero cuenta como dato. Si lo es, declárelo como sin datos, en el archivo o en la transparencia de la capa.</translation>
  </message>
  <message>
   <source>{parameter} '{name}' holds a few whole numbers, which look like classes but are used as amounts, so the maps follow the order of their codes. If they are classes, leave it out here, and give it as DOMAIN_RASTER where the algorithm has that.</source>
   <translation>{parameter} '{name}' contiene unos pocos números enteros, que parecen clases pero se usan como cantidades, así que los mapas siguen el orden de sus códigos. Si son clases, omítalo aquí e indíquelo como DOMAIN_RASTER, si el algoritmo lo admite.</translation>
  </message>
  <message>
   <source>{name} is a rotated raster. Warp it to a north-up grid first.</source>
   <translation>{name} es un ráster rotado. Reproyéctelo antes a una cuadrícula orientada al norte.</translation>
  </message>
  <message>
   <source>{name} was written by a later version of condsim. Update the plugin.</source>
   <translation>{name} se escribió con una versión posterior de condsim. Actualice el complemento.</translation>
  </message>
  <message>
   <source>{name} has its levels in {recorded}, but its CRS is now in {unit}, so depths and volumes would be wrong. Use it as condsim wrote it, or simulate again with the CRS that you need.</source>
   <translation>{name} tiene sus niveles en {recorded}, pero su SRC está ahora en {unit}, así que las profundidades y los volúmenes serían erróneos. Úselo tal como lo escribió condsim, o simule de nuevo con el SRC que necesite.</translation>
  </message>
  <message>
   <source>INPUT is a summary, not realizations. Give the stack that a simulation wrote to OUTPUT.</source>
   <translation>INPUT es un resumen, no realizaciones. Indique la pila que una simulación escribió en OUTPUT.</translation>
  </message>
  <message>
   <source>INPUT has {bands} bands, which is no whole number of realizations of {levels} levels. Use the whole stack.</source>
   <translation>INPUT tiene {bands} bandas, lo que no es un número entero de realizaciones de {levels} niveles. Use la pila completa.</translation>
  </message>
  <message>
   <source>'{path}' could not be written ({reason}).</source>
   <translation>No se pudo escribir '{path}' ({reason}).</translation>
  </message>
  <message>
   <source>The disk is full: free some space, or choose another disk.</source>
   <translation>El disco está lleno: libere espacio o elija otro disco.</translation>
  </message>
  <message>
   <source>Close any program that uses the file, or choose a folder that you may write to.</source>
   <translation>Cierre todo programa que use el archivo, o elija una carpeta en la que pueda escribir.</translation>
  </message>
  <message>
   <source>Try another file name, folder or format.</source>
   <translation>Pruebe con otro nombre de archivo, otra carpeta u otro formato.</translation>
  </message>
  <message>
   <source>{error} Some files could not be put back as they were: {paths}</source>
   <translation>{error} Algunos archivos no se pudieron dejar como estaban: {paths}</translation>
  </message>
  <message>
   <source>it is read-only</source>
   <translation>es de solo lectura</translation>
  </message>
  <message>
   <source>'{path}' cannot be replaced ({reason}). Close any program that has it open, or use another name.</source>
   <translation>No se puede reemplazar '{path}' ({reason}). Cierre todo programa que lo tenga abierto, o use otro nombre.</translation>
  </message>
  <message>
   <source>INPUT was summarized by condsim 0.1.0, so blocks that are partly without data may count whole. Summarize the simulation's stack again to cure this.</source>
   <translation>INPUT se resumió con condsim 0.1.0, así que los bloques con parte sin datos pueden contar enteros. Resuma de nuevo la pila de la simulación para corregirlo.</translation>
  </message>
  <message>
   <source>INPUT's blocks no longer match its record of their cells, as after resampling, so blocks that are partly without data count whole. Summarize the simulation's stack again to cure this.</source>
   <translation>Los bloques de INPUT ya no coinciden con el registro de sus celdas, como ocurre tras remuestrear, así que los bloques con parte sin datos cuentan enteros. Resuma de nuevo la pila de la simulación para corregirlo.</translation>
  </message>
  <message>
   <source>INPUT's blocks were made from a stack that does not show exactly which cells have data, so totals and tonnages may be too high. Use the stack of cells for exact ones.</source>
   <translation>Los bloques de INPUT proceden de una pila que no muestra exactamente qué celdas tienen datos, así que los totales y tonelajes pueden ser demasiado altos. Use la pila de celdas para obtenerlos exactos.</translation>
  </message>
  <message>
   <source>the file came out too short</source>
   <translation>el archivo quedó demasiado corto</translation>
  </message>
  <message>
   <source>Accuracy of the simulation</source>
   <translation>Exactitud de la simulación</translation>
  </message>
  <message>
   <source>These settings are good enough. The likeness between the cells of the simulated maps (their covariance) departs from the model by η = {eta:.1%}, within the tolerance of {tolerance:.1%}.</source>
   <translation>Estos ajustes son suficientes. El parecido entre las celdas de los mapas simulados (su covarianza) se aparta del modelo en η = {eta:.1%}, dentro de la tolerancia del {tolerance:.1%}.</translation>
  </message>
  <message>
   <source>These settings are not good enough. The likeness between the cells of the simulated maps (their covariance) departs from the model by η = {eta:.1%}, which is not safely within the tolerance of {tolerance:.1%}. So the size of patches and the intervals for areas may be wrong.</source>
   <translation>Estos ajustes no son suficientes. El parecido entre las celdas de los mapas simulados (su covarianza) se aparta del modelo en η = {eta:.1%}, lo que no queda con seguridad dentro de la tolerancia del {tolerance:.1%}. Por eso el tamaño de las manchas y los intervalos para áreas pueden ser erróneos.</translation>
  </message>
  <message>
   <source>These settings are kept, since no others within the tolerance would save much time: {parameters}. With them, {count} realizations take about {seconds:.2g} s and {memory} of memory, not counting the files.</source>
   <translation>Se mantienen estos ajustes, pues ningún otro dentro de la tolerancia ahorraría mucho tiempo: {parameters}. Con ellos, {count} realizaciones requieren unos {seconds:.2g} s y {memory} de memoria, sin contar los archivos.</translation>
  </message>
  <message>
   <source>The fastest settings within the tolerance are {parameters}. They give an error of η = {eta:.1%}, and {count} realizations take about {seconds:.2g} s and {memory} of memory, not counting the files.</source>
   <translation>Los ajustes más rápidos dentro de la tolerancia son {parameters}. Dan un error de η = {eta:.1%}, y {count} realizaciones requieren unos {seconds:.2g} s y {memory} de memoria, sin contar los archivos.</translation>
  </message>
  <message>
   <source>None of the settings that were tried is within the tolerance. The most accurate are {parameters}. They give an error of η = {eta:.1%}, and {count} realizations take about {seconds:.2g} s and {memory} of memory, not counting the files.</source>
   <translation>Ninguno de los ajustes probados queda dentro de la tolerancia. Los más exactos son {parameters}. Dan un error de η = {eta:.1%}, y {count} realizaciones requieren unos {seconds:.2g} s y {memory} de memoria, sin contar los archivos.</translation>
  </message>
  <message>
   <source>To save time, a simulation takes shortcuts, such as drawing each cell from a few neighbours only. η measures the error that they cause: 0 is none, and 0.05 is 5%. It does not tell whether the model suits the ground; cross-validation does. The rest of this report is the evidence, for specialists.</source>
   <translation>Para ahorrar tiempo, una simulación toma atajos, como simular cada celda a partir de solo unos pocos vecinos. η mide el error que causan: 0 es ninguno, y 0.05 es un 5%. No indica si el modelo es adecuado para el terreno; eso lo hace la validación cruzada. El resto de este informe es la justificación, para especialistas.</translation>
  </message>
  <message>
   <source>η is the size of the difference between the covariance matrix of the realizations and that of the model, relative to the model's (Emery and Peláez, 2011). It follows from the kriging weights, so it carries no noise from random draws.</source>
   <translation>η es la magnitud de la diferencia entre la matriz de covarianza de las realizaciones y la del modelo, en relación con la del modelo (Emery y Peláez, 2011). Se deduce de los pesos de kriging, por lo que no contiene ruido de muestreo aleatorio.</translation>
  </message>
  <message>
   <source>Midpoint, nugget not separate</source>
   <translation>Punto medio, pepita no separada</translation>
  </message>
  <message>
   <source>tolerance</source>
   <translation>tolerancia</translation>
  </message>
  <message>
   <source>this job</source>
   <translation>este caso</translation>
  </message>
  <message>
   <source>neighbours</source>
   <translation>vecinos</translation>
  </message>
  <message>
   <source>Neighbours and paths</source>
   <translation>Vecinos y recorridos</translation>
  </message>
  <message>
   <source>The error η by the number of neighbours, with a line for each path: the order in which cells are simulated. Lower is better. For a large job the lines are those of a small window with the same variogram; the recommendation is checked on the job itself.</source>
   <translation>El error η según el número de vecinos, con una línea por recorrido: el orden en que se simulan las celdas. Cuanto más bajo, mejor. En un caso grande, las líneas son las de una ventana pequeña con el mismo variograma; la recomendación se comprueba en el propio caso.</translation>
  </message>
  <message>
   <source>simulated pairs</source>
   <translation>pares simulados</translation>
  </message>
  <message>
   <source>model</source>
   <translation>modelo</translation>
  </message>
  <message>
   <source>simulated less model</source>
   <translation>simulado menos modelo</translation>
  </message>
  <message>
   <source>The simulated variogram</source>
   <translation>El variograma simulado</translation>
  </message>
  <message>
   <source>Each pair of cells has its own simulated semivariance. The bars hold 50% and 95% of the pairs at each distance. With samples, each pair's departure from the conditional model is drawn about the variogram.</source>
   <translation>Cada par de celdas tiene su propia semivarianza simulada. Las barras abarcan el 50% y el 95% de los pares a cada distancia. Con muestras, la desviación de cada par respecto al modelo condicional se dibuja en torno al variograma.</translation>
  </message>
  <message>
   <source>model covariance</source>
   <translation>covarianza del modelo</translation>
  </message>
  <message>
   <source>simulated covariance</source>
   <translation>covarianza simulada</translation>
  </message>
  <message>
   <source>simulated over model variance</source>
   <translation>varianza simulada / del modelo</translation>
  </message>
  <message>
   <source>error of the mean</source>
   <translation>error de la media</translation>
  </message>
  <message>
   <source>relative screen-effect loss</source>
   <translation>pérdida relativa (efecto pantalla)</translation>
  </message>
  <message>
   <source>Maps</source>
   <translation>Mapas</translation>
  </message>
  <message>
   <source>Above: the covariance between the cell at {x:.10g}, {y:.10g} and the cells around it. Below: the whole grid.</source>
   <translation>Arriba: la covarianza entre la celda situada en {x:.10g}, {y:.10g} y las que la rodean. Abajo: toda la cuadrícula.</translation>
  </message>
  <message>
   <source>The screen effect</source>
   <translation>El efecto pantalla</translation>
  </message>
  <message>
   <source>A node is drawn from its neighbours rather than from all that is known. The loss is half the mean squared difference that this makes; the relative loss divides it by the node's variance (Dimitrakopoulos and Luo, 2004).</source>
   <translation>Un nodo se simula a partir de sus vecinos y no de todo lo que se conoce. La pérdida es la mitad de la diferencia cuadrática media que esto produce; la pérdida relativa la divide por la varianza del nodo (Dimitrakopoulos y Luo, 2004).</translation>
  </message>
  <message>
   <source>On this large grid, the loss is computed for each common pattern of neighbours, against the nearest several hundred earlier nodes.</source>
   <translation>En esta cuadrícula grande, la pérdida se calcula para cada configuración frecuente de vecinos, frente a los varios cientos de nodos previos más cercanos.</translation>
  </message>
  <message>
   <source>more than {count}</source>
   <translation>más de {count}</translation>
  </message>
  <message>
   <source>Relative loss: mean, and largest</source>
   <translation>Pérdida relativa: media y máxima</translation>
  </message>
  <message>
   <source>Absolute loss: mean, and largest</source>
   <translation>Pérdida absoluta: media y máxima</translation>
  </message>
  <message>
   <source>Upper bound of the relative loss, with one neighbour a cell away</source>
   <translation>Límite superior de la pérdida relativa, con un vecino a una celda de distancia</translation>
  </message>
  <message>
   <source>Smallest neighbourhood for a loss of 5%</source>
   <translation>Vecindad mínima para una pérdida del 5%</translation>
  </message>
  <message>
   <source>Smallest neighbourhood for a loss of 1%</source>
   <translation>Vecindad mínima para una pérdida del 1%</translation>
  </message>
  <message>
   <source>Group size of this job</source>
   <translation>Tamaño de grupo de este caso</translation>
  </message>
  <message>
   <source>Group size by the paper's cost model, 80% of the neighbourhood</source>
   <translation>Tamaño de grupo según el modelo de costo del artículo, el 80% de la vecindad</translation>
  </message>
  <message>
   <source>Group size that is fastest here</source>
   <translation>Tamaño de grupo más rápido en este caso</translation>
  </message>
  <message>
   <source>Dropping the least informative sample</source>
   <translation>Descarte de la muestra menos informativa</translation>
  </message>
  <message>
   <source>At the same cell: how much the kriging variance rises without the sample of least weight, and Gandin's bounds on that rise (Zanon, 2004).</source>
   <translation>En la misma celda: cuánto aumenta la varianza de kriging sin la muestra de menor peso, y los límites de Gandin para ese aumento (Zanon, 2004).</translation>
  </message>
  <message>
   <source>nearest samples</source>
   <translation>muestras más cercanas</translation>
  </message>
  <message>
   <source>kriging variance</source>
   <translation>varianza de kriging</translation>
  </message>
  <message>
   <source>lower bound</source>
   <translation>límite inferior</translation>
  </message>
  <message>
   <source>rise</source>
   <translation>aumento</translation>
  </message>
  <message>
   <source>upper bound</source>
   <translation>límite superior</translation>
  </message>
  <message>
   <source>Cross-validation of {name}</source>
   <translation>Validación cruzada de {name}</translation>
  </message>
  <message>
   <source>The map predicts the class of a hidden sample better than a guess from how common each class is.</source>
   <translation>El mapa predice la clase de una muestra apartada mejor que una conjetura basada en la frecuencia de cada clase.</translation>
  </message>
  <message>
   <source>The map predicts the class of a hidden sample no better than a guess from how common each class is, so it says little about where the classes lie. Add samples, or a TREND.</source>
   <translation>El mapa no predice la clase de una muestra apartada mejor que una conjetura basada en la frecuencia de cada clase, así que dice poco sobre dónde están las clases. Añada muestras o un TREND.</translation>
  </message>
  <message>
   <source>Samples whose most likely class was the true one</source>
   <translation>Muestras cuya clase más probable era la real</translation>
  </message>
  <message>
   <source>Share that the model expects</source>
   <translation>Proporción que espera el modelo</translation>
  </message>
  <message>
   <source>The Brier score is the squared error of the probabilities, summed over the classes. Lower is better.</source>
   <translation>La puntuación de Brier es el error cuadrático de las probabilidades, sumado sobre las clases. Cuanto menor, mejor.</translation>
  </message>
  <message>
   <source>stated probability</source>
   <translation>probabilidad declarada</translation>
  </message>
  <message>
   <source>share that came true</source>
   <translation>proporción que se cumplió</translation>
  </message>
  <message>
   <source>Reliability</source>
   <translation>Fiabilidad</translation>
  </message>
  <message>
   <source>A class that is given a probability of 0.7 should be the true one 7 times in 10. If so, the dots lie on the line, to within their bars of two standard errors.</source>
   <translation>Una clase a la que se da una probabilidad de 0.7 debería ser la real 7 de cada 10 veces. Si es así, los puntos caen sobre la línea, dentro de sus barras de dos errores estándar.</translation>
  </message>
  <message>
   <source>True classes, and those that were most likely</source>
   <translation>Clases reales y las que eran más probables</translation>
  </message>
  <message>
   <source>Each row has the samples of one true class, counted by the class that was predicted for them.</source>
   <translation>Cada fila contiene las muestras de una clase real, contadas según la clase que se les predijo.</translation>
  </message>
  <message>
   <source>class</source>
   <translation>clase</translation>
  </message>
  <message>
   <source>Simulation of {name}</source>
   <translation>Simulación de {name}</translation>
  </message>
  <message>
   <source>The run</source>
   <translation>La ejecución</translation>
  </message>
  <message>
   <source>Seed</source>
   <translation>Semilla</translation>
  </message>
  <message>
   <source>Indicator variograms</source>
   <translation>Variogramas de indicadores</translation>
  </message>
  <message>
   <source>Outside the area, or off their cell's centre: {count}.</source>
   <translation>Fuera del área, o fuera del centro de su celda: {count}.</translation>
  </message>
  <message>
   <source>Proportions</source>
   <translation>Proporciones</translation>
  </message>
  <message>
   <source>Each class covers as much ground as the samples suggest, within chance.</source>
   <translation>Cada clase ocupa tanto terreno como sugieren las muestras, dentro del margen del azar.</translation>
  </message>
  <message>
   <source>'{name}' covers {found:.0%} of the simulated maps, but the samples suggest {expected:.0%}, so its extent may be wrong. Check any trend, and whether the grid reaches far beyond the samples.</source>
   <translation>'{name}' ocupa el {found:.0%} de los mapas simulados, pero las muestras sugieren el {expected:.0%}, así que su extensión puede ser errónea. Revise la tendencia, si la hay, y si la cuadrícula se extiende mucho más allá de las muestras.</translation>
  </message>
  <message>
   <source>Contacts</source>
   <translation>Contactos</translation>
  </message>
  <message>
   <source>Too few samples lie within the simulated area.</source>
   <translation>Hay muy pocas muestras dentro del área simulada.</translation>
  </message>
  <message>
   <source>{expected:.0%} of neighbouring samples differ in class, and {found:.0%} of such pairs in the realizations.</source>
   <translation>El {expected:.0%} de las muestras vecinas difiere en clase, y el {found:.0%} de esos pares en las realizaciones.</translation>
  </message>
  <message>
   <source>So the patches on the maps have the wrong size. Check any VARIOGRAM that you gave, and whether the cells are small enough.</source>
   <translation>Por eso las manchas de los mapas tienen un tamaño erróneo. Revise VARIOGRAM, si lo indicó, y compruebe que las celdas son lo bastante pequeñas.</translation>
  </message>
  <message>
   <source>realization {number}</source>
   <translation>realización {number}</translation>
  </message>
  <message>
   <source>Each realization is one possible map. The entropy shows how uncertain the class is: 0 where it is certain, and 1 where all classes are equally likely.</source>
   <translation>Cada realización es un mapa posible. La entropía muestra cuán incierta es la clase: 0 donde es segura, y 1 donde todas las clases son igualmente probables.</translation>
  </message>
  <message>
   <source>samples</source>
   <translation>muestras</translation>
  </message>
  <message>
   <source>samples, declustered</source>
   <translation>muestras desagrupadas</translation>
  </message>
  <message>
   <source>samples, over the simulated area</source>
   <translation>muestras, sobre el área simulada</translation>
  </message>
  <message>
   <source>in {unit}</source>
   <translation>en {unit}</translation>
  </message>
  <message>
   <source>Declustered shares give less weight to samples that are crowded together. Over the simulated area, each sample counts for the cells nearest to it.</source>
   <translation>Las proporciones desagrupadas dan menos peso a las muestras que están muy juntas. Sobre el área simulada, cada muestra cuenta por las celdas más cercanas a ella.</translation>
  </message>
  <message>
   <source>Half the share of pairs in which one place has the class and the other has not, by their distance. The realizations should lie near the samples.</source>
   <translation>La mitad de la proporción de pares en los que un lugar tiene la clase y el otro no, según su distancia. Las realizaciones deberían quedar cerca de las muestras.</translation>
  </message>
  <message>
   <source>A contact is where two different classes are neighbours. The table gives each pair of classes its share of all contacts. Neighbouring samples may have other classes between them, so the realizations are also read at the samples' spacing.</source>
   <translation>Hay un contacto donde dos clases distintas son vecinas. La tabla da, para cada par de clases, su proporción de todos los contactos. Entre muestras vecinas puede haber otras clases, así que las realizaciones se leen también con el espaciado de las muestras.</translation>
  </message>
  <message>
   <source>classes</source>
   <translation>clases</translation>
  </message>
  <message>
   <source>realizations, at that spacing</source>
   <translation>realizaciones, con ese espaciado</translation>
  </message>
  <message>
   <source>realizations, cell by cell</source>
   <translation>realizaciones, celda a celda</translation>
  </message>
  <message>
   <source>nearly always 0</source>
   <translation>casi siempre 0</translation>
  </message>
  <message>
   <source>{low} to {high}</source>
   <translation>de {low} a {high}</translation>
  </message>
  <message>
   <source>Dig nothing: no realization has any {target}.</source>
   <translation>No excave nada: ninguna realización tiene {target}.</translation>
  </message>
  <message>
   <source>About {clean} {unit} of what is dug is clean ground.</source>
   <translation>Alrededor de {clean} {unit} de lo excavado son terreno limpio.</translation>
  </message>
  <message>
   <source>You can be {confidence:g}% sure that at most {most:g}% of the {target} is left.</source>
   <translation>Puede tener un {confidence:g}% de seguridad de que queda como máximo el {most:g}% del {target}.</translation>
  </message>
  <message>
   <source>Dig nothing: nearly all realizations have no {target}.</source>
   <translation>No excave nada: casi ninguna realización tiene {target}.</translation>
  </message>
  <message>
   <source>Dig nothing: at these costs, no {target} is likely and large enough to be worth digging.</source>
   <translation>No excave nada: con estos costos, ningún {target} es lo bastante probable y extenso para que compense excavarlo.</translation>
  </message>
  <message>
   <source>Dig the whole site, {dug} {unit}.</source>
   <translation>Excave todo el sitio, {dug} {unit}.</translation>
  </message>
  <message>
   <source>Dig {dug} {unit}, in one place.</source>
   <translation>Excave {dug} {unit}, en un solo lugar.</translation>
  </message>
  <message>
   <source>Dig {dug} {unit}, in {places} separate places.</source>
   <translation>Excave {dug} {unit}, en {places} lugares separados.</translation>
  </message>
  <message>
   <source>It covers {area} {square}, and at its deepest goes {depth} below the ground.</source>
   <translation>La excavación abarca {area} {square}, y en su punto más profundo llega a {depth} bajo el terreno.</translation>
  </message>
  <message>
   <source>No realization leaves any {target}.</source>
   <translation>En ninguna realización queda {target}.</translation>
  </message>
  <message>
   <source>Very probably no {target} is left: fewer than one realization in twenty leaves any.</source>
   <translation>Muy probablemente no queda {target}: solo queda algo en menos de una de cada veinte realizaciones.</translation>
  </message>
  <message>
   <source>The worst leaves {worst} {unit}.</source>
   <translation>En la peor quedan {worst} {unit}.</translation>
  </message>
  <message>
   <source>On average {left} {unit} of it is left (90% interval: {interval}).</source>
   <translation>En promedio quedan {left} {unit} de ese terreno (intervalo del 90%: {interval}).</translation>
  </message>
  <message>
   <source>On average that leaves {left} {unit} of {target}, or {percent}% of it.</source>
   <translation>En promedio quedan así {left} {unit} de {target}, es decir, el {percent}% de ese terreno.</translation>
  </message>
  <message>
   <source>On average that leaves {left} {unit} of {target} (90% interval: {interval}), or {percent}% of it.</source>
   <translation>En promedio quedan así {left} {unit} de {target} (intervalo del 90%: {interval}), es decir, el {percent}% de ese terreno.</translation>
  </message>
  <message>
   <source>The intervals rest on only {count} realizations, so they hold less often than 90%, and the outline is rough. Simulate 100 or more.</source>
   <translation>Los intervalos se basan en solo {count} realizaciones, así que se cumplen menos del 90% de las veces, y el contorno es aproximado. Simule 100 o más.</translation>
  </message>
  <message>
   <source>Only digging all that can be dug keeps the promise of CONFIDENCE and MOST_LEFT, since the realizations that check the outline have {target} where those that drew it have none. So the dig may be far too large. Simulate more realizations, or raise MOST_LEFT.</source>
   <translation>La promesa de CONFIDENCE y MOST_LEFT solo se cumple excavando todo lo que se puede excavar, porque las realizaciones que comprueban el contorno tienen {target} donde las que lo trazaron no lo tienen. Por eso la excavación puede ser mucho mayor de lo necesario. Simule más realizaciones, o aumente MOST_LEFT.</translation>
  </message>
  <message>
   <source>About {size} {unit} of {target} (90% interval: {interval}) lies outside MASK. It cannot be dug, and counts as left. If you can dig there too, widen MASK.</source>
   <translation>Alrededor de {size} {unit} de {target} (intervalo del 90%: {interval}) están fuera de MASK. No se pueden excavar, y cuentan como restantes. Si también puede excavar allí, amplíe MASK.</translation>
  </message>
  <message>
   <source>{size} {unit} of the dig has no data: it lies above the simulated cells, or in their blocks. It counts as dug, but not as clean. To learn what it holds, simulate it too.</source>
   <translation>{size} {unit} de la excavación no tienen datos: están por encima de las celdas simuladas, o en sus bloques. Cuentan como excavados, pero no como limpios. Para saber qué contienen, simúlelos también.</translation>
  </message>
  <message>
   <source>INPUT does not give the ground's surface over all of the dig, so the top of the grid, at {top:g}, stands in for it. Depths and volumes are wrong by the difference. Simulate with GROUND to cure this.</source>
   <translation>INPUT no da la superficie del terreno en toda la excavación, así que se usa en su lugar el techo de la cuadrícula, a {top:g}. Las profundidades y los volúmenes tienen un error igual a esa diferencia. Simule con GROUND para corregirlo.</translation>
  </message>
  <message>
   <source>The dig reaches the bottom of the grid, where there is likely {target}. What lies deeper is not known, and does not count as left. Sample and simulate deeper.</source>
   <translation>La excavación llega a la base de la cuadrícula, donde es probable que haya {target}. Lo que hay más abajo se desconoce, y no cuenta como restante. Muestree y simule a mayor profundidad.</translation>
  </message>
  <message>
   <source>Where to dig: {name}</source>
   <translation>Dónde excavar: {name}</translation>
  </message>
  <message>
   <source>This assumes that the realizations describe the site, and counts nothing beyond their cells.</source>
   <translation>Esto supone que las realizaciones describen el sitio, y no cuenta nada más allá de sus celdas.</translation>
  </message>
  <message>
   <source>Real sites hide more in ground that seems clean than realizations do, so the most that may be left includes an allowance for that.</source>
   <translation>En el terreno que parece limpio, los sitios reales ocultan más que las realizaciones, así que lo máximo que puede quedar incluye un margen por ello.</translation>
  </message>
  <message>
   <source>A wall costs as much as digging a strip {wall} wide along it.</source>
   <translation>Una pared cuesta tanto como excavar a lo largo de ella una franja de {wall} de anchura.</translation>
  </message>
  <message>
   <source>Walls are vertical, and all ground above a dug cell comes out. Slopes would add to that.</source>
   <translation>Las paredes son verticales, y se extrae todo el terreno que hay sobre una celda excavada. Con taludes se extraería más.</translation>
  </message>
  <message>
   <source>The dig reaches the bottom level as a precaution: each cell there is probably clean.</source>
   <translation>La excavación llega al nivel inferior por precaución: cada celda de ese nivel está probablemente limpia.</translation>
  </message>
  <message>
   <source>The outline follows whole cells, so where it stops up to half a cell short of the boundary, carry it on.</source>
   <translation>El contorno sigue celdas enteras, así que, donde se quede a media celda o menos del perímetro, prolónguelo hasta él.</translation>
  </message>
  <message>
   <source>Leaving {target} is taken to cost {ratio:g} times as much as digging it, and no other outline then has a lower expected cost. To choose that ratio, divide what it would cost to deal with missed ground later by what it costs to dig it now. Or pick a row of the larger and smaller digs below, and run again with its ratio.</source>
   <translation>Se supone que dejar {target} cuesta {ratio:g} veces lo que excavarlo, y entonces ningún otro contorno tiene un costo esperado menor. Para elegir ese cociente, divida lo que costaría tratar más tarde el terreno pasado por alto entre lo que cuesta excavarlo ahora. O elija abajo una fila de las excavaciones mayores y menores, y ejecute de nuevo con su cociente.</translation>
  </message>
  <message>
   <source>The outline was planned on half of the realizations, and enlarged until the other {judges}, with that allowance, bore out the promise. The figures are theirs.</source>
   <translation>El contorno se planificó con la mitad de las realizaciones, y se amplió hasta que las otras {judges}, con ese margen, confirmaron la promesa. Las cifras son las de estas últimas.</translation>
  </message>
  <message>
   <source>The table's interval ends at {high}%, above the promised {most:g}%, because its end is what you can be 95% sure of, not {confidence:g}%.</source>
   <translation>El intervalo de la tabla termina en el {high}%, por encima del {most:g}% prometido, porque su extremo corresponde a una seguridad del 95%, no del {confidence:g}%.</translation>
  </message>
  <message>
   <source>A promise also digs ground that is probably clean, even between clean samples, since many small chances add up to more than may be left. More samples there, a higher MOST_LEFT or a lower CONFIDENCE would shrink the dig.</source>
   <translation>Con una promesa también se excava terreno probablemente limpio, incluso entre muestras limpias, pues muchas probabilidades pequeñas suman más de lo que puede quedar. Más muestras allí, un MOST_LEFT mayor o una CONFIDENCE menor reducirían la excavación.</translation>
  </message>
  <message>
   <source>To dig</source>
   <translation>Por excavar</translation>
  </message>
  <message>
   <source>fixed by the outline</source>
   <translation>fijado por el contorno</translation>
  </message>
  <message>
   <source>Dug: {target}</source>
   <translation>Excavado: {target}</translation>
  </message>
  <message>
   <source>Dug: clean ground</source>
   <translation>Excavado: terreno limpio</translation>
  </message>
  <message>
   <source>Dug: ground without data</source>
   <translation>Excavado: terreno sin datos</translation>
  </message>
  <message>
   <source>Left: {target}</source>
   <translation>Restante: {target}</translation>
  </message>
  <message>
   <source>Of that, outside the mask</source>
   <translation>De ello, fuera de la máscara</translation>
  </message>
  <message>
   <source>Left, in percent of all {target}</source>
   <translation>Restante, en porcentaje de todo el {target}</translation>
  </message>
  <message>
   <source>Left in the realizations, without allowances</source>
   <translation>Restante en las realizaciones, sin márgenes</translation>
  </message>
  <message>
   <source>What is dug, and what is left</source>
   <translation>Lo que se excava y lo que queda</translation>
  </message>
  <message>
   <source>Area in {unit}</source>
   <translation>Área en {unit}</translation>
  </message>
  <message>
   <source>Volume in {unit}</source>
   <translation>Volumen en {unit}</translation>
  </message>
  <message>
   <source>90% interval</source>
   <translation>intervalo del 90 %</translation>
  </message>
  <message>
   <source>Dug and left together, the site holds a mean of {total} {unit} of {target}. The simulation's report gives the median, which is lower if a few realizations hold much; costs need the mean. In a mine, read waste for clean ground, and lost ore for what is left.</source>
   <translation>Sumando lo excavado y lo restante, el sitio contiene una media de {total} {unit} de {target}. El informe de la simulación da la mediana, que es menor si unas pocas realizaciones contienen mucho; para los costos hace falta la media. En una mina, el terreno limpio equivale al estéril, y lo restante, al mineral perdido.</translation>
  </message>
  <message>
   <source>The outline, over the chance of {target}. The curve shows what larger and smaller digs would leave, with the 90% interval, and the numbers on it are their cost ratios.</source>
   <translation>El contorno, sobre la probabilidad de que haya {target}. La curva muestra lo que dejarían excavaciones mayores y menores, con el intervalo del 90%, y los números sobre ella son sus cocientes de costos.</translation>
  </message>
  <message>
   <source>Outline and chance</source>
   <translation>Contorno y probabilidad</translation>
  </message>
  <message>
   <source>Outline and highest chance at any depth</source>
   <translation>Contorno y probabilidad máxima a cualquier profundidad</translation>
  </message>
  <message>
   <source>Depth to dig, in {unit}</source>
   <translation>Profundidad que excavar, en {unit}</translation>
  </message>
  <message>
   <source>this plan</source>
   <translation>este plan</translation>
  </message>
  <message>
   <source>dug, {unit}</source>
   <translation>excavado, {unit}</translation>
  </message>
  <message>
   <source>left, {unit}</source>
   <translation>restante, {unit}</translation>
  </message>
  <message>
   <source>What is left against what is dug</source>
   <translation>Lo que queda frente a lo que se excava</translation>
  </message>
  <message>
   <source>Larger and smaller digs, in {unit}</source>
   <translation>Excavaciones mayores y menores, en {unit}</translation>
  </message>
  <message>
   <source>cost ratio</source>
   <translation>cociente de costos</translation>
  </message>
  <message>
   <source>dug</source>
   <translation>excavado</translation>
  </message>
  <message>
   <source>clean ground dug</source>
   <translation>terreno limpio excavado</translation>
  </message>
  <message>
   <source>left</source>
   <translation>restante</translation>
  </message>
  <message>
   <source>An outline fits the realizations that it was planned on better than it will fit the site. So these rows and the curve were planned on half of them, and judged on the others. A run with one of these ratios plans on all and corrects for that, so its figures differ a little.</source>
   <translation>Un contorno se ajusta mejor a las realizaciones con las que se planificó de lo que se ajustará al sitio. Por eso estas filas y la curva se planificaron con la mitad de ellas y se evaluaron con las demás. Una ejecución con uno de estos cocientes planifica con todas y corrige ese efecto, así que sus cifras difieren un poco.</translation>
  </message>
  <message>
   <source>polygon</source>
   <translation>polígono</translation>
  </message>
  <message>
   <source>area, {unit}</source>
   <translation>área, {unit}</translation>
  </message>
  <message>
   <source>volume, {unit}</source>
   <translation>volumen, {unit}</translation>
  </message>
  <message>
   <source>depth, {unit}</source>
   <translation>profundidad, {unit}</translation>
  </message>
  <message>
   <source>height of the floor, {unit}</source>
   <translation>cota del fondo, {unit}</translation>
  </message>
  <message>
   <source>The outline's polygons</source>
   <translation>Los polígonos del contorno</translation>
  </message>
  <message>
   <source>The largest {listed} of the outline's {count} polygons</source>
   <translation>Los {listed} mayores de los {count} polígonos del contorno</translation>
  </message>
  <message>
   <source>Each step in the floor is a polygon of its own, so one pit may have several.</source>
   <translation>Cada escalón del fondo es un polígono aparte, así que una misma excavación puede tener varios.</translation>
  </message>
  <message>
   <source>Where to sample {name} next</source>
   <translation>Dónde seguir muestreando {name}</translation>
  </message>
  <message>
   <source>Left: what each further place is expected to gain. Right: the places by rank, among today's samples.</source>
   <translation>Izquierda: la ganancia que se espera de cada lugar adicional. Derecha: los lugares por orden de prioridad, entre las muestras actuales.</translation>
  </message>
  <message>
   <source>The places</source>
   <translation>Los lugares</translation>
  </message>
  <message>
   <source>A cell's standard deviation is about {now} today, and is expected to be {then} afterwards.</source>
   <translation>La desviación estándar de una celda es hoy de alrededor de {now}, y se espera que después sea de {then}.</translation>
  </message>
  <message>
   <source>The model puts {share:.0%} of the ground above {threshold}, and is sure of each cell.</source>
   <translation>El modelo sitúa el {share:.0%} del terreno por encima de {threshold}, y está seguro de cada celda.</translation>
  </message>
  <message>
   <source>Suppose that each cell is called above or below {threshold}, whichever is likelier. It is misjudged if that is wrong. Today that is about {now}. With the new samples it would be about {then}.</source>
   <translation>Suponga que cada celda se clasifica por encima o por debajo de {threshold}, según lo que sea más probable. Si eso es erróneo, queda mal clasificada. Hoy eso ocurre en aproximadamente {now}. Con las muestras nuevas ocurriría en aproximadamente {then}.</translation>
  </message>
  <message>
   <source>{share} of the ground, or {size} {unit} (90% range: {low} to {high})</source>
   <translation>{share} del terreno, es decir, {size} {unit} (intervalo del 90%: de {low} a {high})</translation>
  </message>
  <message>
   <source>This assumes that the {count} present samples show how the whole site varies, and that new ones are measured as precisely. It cannot foresee a hot spot or a lens that no sample has touched.</source>
   <translation>Esto supone que las {count} muestras actuales reflejan cómo varía todo el sitio, y que las nuevas se miden con la misma precisión. No puede prever un foco o un lentejón que ninguna muestra haya tocado.</translation>
  </message>
  <message>
   <source>Each place is a vertical hole through all levels, with a sample about every {spacing}.</source>
   <translation>Cada lugar es un sondeo vertical que atraviesa todos los niveles, con una muestra aproximadamente cada {spacing}.</translation>
  </message>
  <message>
   <source>Each place is the best one given those before it, so for a smaller budget take the first ones. Two rounds tend to do better than one: take half, add their results, and run this again.</source>
   <translation>Cada lugar es el mejor dados los anteriores, así que con un presupuesto menor tome los primeros. Dos campañas suelen dar mejor resultado que una: tome la mitad, añada sus resultados y ejecute esto de nuevo.</translation>
  </message>
  <message>
   <source>x and y are in the CRS of the map. Longitude and latitude are in WGS 84, for a GPS receiver.</source>
   <translation>x e y están en el SRC del mapa. La longitud y la latitud están en WGS 84, para un receptor GPS.</translation>
  </message>
  <message>
   <source>rank</source>
   <translation>prioridad</translation>
  </message>
  <message>
   <source>longitude</source>
   <translation>longitud</translation>
  </message>
  <message>
   <source>latitude</source>
   <translation>latitud</translation>
  </message>
  <message>
   <source>ground, {unit}</source>
   <translation>terreno, {unit}</translation>
  </message>
  <message>
   <source>from depth, {unit}</source>
   <translation>profundidad inicial, {unit}</translation>
  </message>
  <message>
   <source>to depth, {unit}</source>
   <translation>profundidad final, {unit}</translation>
  </message>
  <message>
   <source>from height, {unit}</source>
   <translation>cota inicial, {unit}</translation>
  </message>
  <message>
   <source>to height, {unit}</source>
   <translation>cota final, {unit}</translation>
  </message>
  <message>
   <source>{share:.1%} ({low:.1%} to {high:.1%})</source>
   <translation>{share:.1%} (de {low:.1%} a {high:.1%})</translation>
  </message>
  <message>
   <source>misjudged after it</source>
   <translation>mal clasificado después</translation>
  </message>
  <message>
   <source>standard deviation after it</source>
   <translation>desviación estándar después</translation>
  </message>
  <message>
   <source>new samples</source>
   <translation>muestras nuevas</translation>
  </message>
  <message>
   <source>new holes</source>
   <translation>sondeos nuevos</translation>
  </message>
  <message>
   <source>standard deviation of a cell</source>
   <translation>desviación estándar de una celda</translation>
  </message>
  <message>
   <source>expected</source>
   <translation>valor esperado</translation>
  </message>
  <message>
   <source>misjudged ground, %</source>
   <translation>terreno mal clasificado, %</translation>
  </message>
  <message>
   <source>90% range</source>
   <translation>intervalo del 90%</translation>
  </message>
  <message>
   <source>Chance of being misjudged today</source>
   <translation>Probabilidad actual de clasificar mal</translation>
  </message>
  <message>
   <source>Standard deviation today</source>
   <translation>Desviación estándar actual</translation>
  </message>
  <message>
   <source>{title}, over all levels</source>
   <translation>{title}, en todos los niveles</translation>
  </message>
  <message>
   <source>Drill holes</source>
   <translation>Sondeos</translation>
  </message>
  <message>
   <source>{assays:,} assayed intervals give {composites:,} composites in {drilled:,} of the {holes:,} holes.</source>
   <translation>{assays:,} intervalos ensayados dan {composites:,} compósitos en {drilled:,} de los {holes:,} sondeos.</translation>
  </message>
  <message>
   <source>Faults, by hole and row</source>
   <translation>Errores, por sondeo y fila</translation>
  </message>
  <message>
   <source>None was found.</source>
   <translation>No se encontró ninguno.</translation>
  </message>
  <message>
   <source>hole</source>
   <translation>sondeo</translation>
  </message>
  <message>
   <source>rows</source>
   <translation>filas</translation>
  </message>
  <message>
   <source>Only the first {count:,} rows are listed.</source>
   <translation>Solo se enumeran las primeras {count:,} filas.</translation>
  </message>
  <message>
   <source>Lengths</source>
   <translation>Longitudes</translation>
  </message>
  <message>
   <source>assayed intervals</source>
   <translation>intervalos ensayados</translation>
  </message>
  <message>
   <source>their composites</source>
   <translation>sus compósitos</translation>
  </message>
  <message>
   <source>composites of rock without assays</source>
   <translation>compósitos de roca sin ensayos</translation>
  </message>
  <message>
   <source>count</source>
   <translation>número</translation>
  </message>
  <message>
   <source>in all</source>
   <translation>en total</translation>
  </message>
  <message>
   <source>shortest</source>
   <translation>mínima</translation>
  </message>
  <message>
   <source>median</source>
   <translation>mediana</translation>
  </message>
  <message>
   <source>longest</source>
   <translation>máxima</translation>
  </message>
  <message>
   <source>Composites under half the length, where a gap or a contact allows no more: {count:,}. They are kept, so that no metal is lost, but vary more than the others. To leave them out, filter the layer by length.</source>
   <translation>Compósitos de menos de la mitad de la longitud, donde un hueco o un contacto no permite más: {count:,}. Se conservan para no perder metal, pero varían más que los demás. Para omitirlos, filtre la capa por length.</translation>
  </message>
  <message>
   <source>Metal before and after</source>
   <translation>Metal antes y después</translation>
  </message>
  <message>
   <source>field</source>
   <translation>campo</translation>
  </message>
  <message>
   <source>sampled length</source>
   <translation>longitud muestreada</translation>
  </message>
  <message>
   <source>metal in assays</source>
   <translation>metal en los ensayos</translation>
  </message>
  <message>
   <source>metal in composites</source>
   <translation>metal en los compósitos</translation>
  </message>
  <message>
   <source>cap</source>
   <translation>tope</translation>
  </message>
  <message>
   <source>composites capped</source>
   <translation>compósitos recortados</translation>
  </message>
  <message>
   <source>metal after the cap</source>
   <translation>metal tras el recorte</translation>
  </message>
  <message>
   <source>removed</source>
   <translation>eliminado</translation>
  </message>
  <message>
   <source>Metal is grade times sampled length, summed. In it and in the mean, a non-detect counts as zero and a value over range as its limit. In the layer, a composite with a non-detect in it is an interval.</source>
   <translation>El metal es la suma de la ley por la longitud muestreada. En él y en la media, un no detectado cuenta como cero, y un valor por encima del rango, como su límite. En la capa, un compósito que contiene un no detectado es un intervalo.</translation>
  </message>
  <message>
   <source>Only the first {count} fields have plots.</source>
   <translation>Solo los primeros {count} campos tienen gráficos.</translation>
  </message>
  <message>
   <source>What each column was taken for</source>
   <translation>Cómo se interpretó cada columna</translation>
  </message>
  <message>
   <source>table</source>
   <translation>tabla</translation>
  </message>
  <message>
   <source>columns</source>
   <translation>columnas</translation>
  </message>
  <message>
   <source>Not composited: {names}.</source>
   <translation>Sin compositar: {names}.</translation>
  </message>
  <message>
   <source>If one is wrong, give its role in COLUMNS, as in 'Bohrung=hole;Notes=none'.</source>
   <translation>Si alguna está mal, indique su función en COLUMNS, como en 'Bohrung=hole;Notes=none'.</translation>
  </message>
  <message>
   <source>From above</source>
   <translation>En planta</translation>
  </message>
  <message>
   <source>From the south</source>
   <translation>Desde el sur</translation>
  </message>
  <message>
   <source>Collars are black, traces grey and composites blue. The side view is stretched.</source>
   <translation>Las bocas son negras, las trazas grises y los compósitos azules. La vista lateral está estirada.</translation>
  </message>
  <message>
   <source>length</source>
   <translation>longitud</translation>
  </message>
  <message>
   <source>The last bar also holds all that are longer.</source>
   <translation>La última barra incluye también todos los más largos.</translation>
  </message>
  <message>
   <source>assays</source>
   <translation>ensayos</translation>
  </message>
  <message>
   <source>composites</source>
   <translation>compósitos</translation>
  </message>
  <message>
   <source>% at or above</source>
   <translation>% igual o superior</translation>
  </message>
  <message>
   <source>The share of values at or above each grade, with non-detects at their limit. A cap is often put where the tail breaks up.</source>
   <translation>La proporción de valores iguales o superiores a cada ley, con los no detectados en su límite. El tope suele ponerse donde la cola se disgrega.</translation>
  </message>
  <message>
   <source>{value} (an interval needs {count} REALIZATIONS or more)</source>
   <translation>{value} (un intervalo necesita {count} REALIZATIONS o más)</translation>
  </message>
  <message>
   <source>{value} (90% interval: {low} to {high})</source>
   <translation>{value} (intervalo del 90 %: de {low} a {high})</translation>
  </message>
  <message>
   <source>What was chosen, and why</source>
   <translation>Qué se eligió y por qué</translation>
  </message>
  <message>
   <source>The report has no plots: {trouble}</source>
   <translation>El informe no tiene gráficos: {trouble}</translation>
  </message>
  <message>
   <source>P10 is the value below which 10% of the realizations lie, P90 that for 90%, and P50 is the median.</source>
   <translation>P10 es el valor por debajo del cual queda el 10% de las realizaciones, P90 es el correspondiente al 90%, y P50 es la mediana.</translation>
  </message>
  <message>
   <source>semivariance</source>
   <translation>semivarianza</translation>
  </message>
  <message>
   <source>{name}, over the realizations</source>
   <translation>{name}, sobre las realizaciones</translation>
  </message>
  <message>
   <source>The result has settled with {count} realizations: more of them would change it little.</source>
   <translation>El resultado se ha estabilizado con {count} realizaciones: con más cambiaría poco.</translation>
  </message>
  <message>
   <source>{name} is above {threshold:g} in {share:.0%} of the realizations.</source>
   <translation>{name} supera {threshold:g} en el {share:.0%} de las realizaciones.</translation>
  </message>
  <message>
   <source>probability above {threshold:g}</source>
   <translation>probabilidad de superar {threshold:g}</translation>
  </message>
  <message>
   <source>Each cell's statistics.</source>
   <translation>Las estadísticas de cada celda.</translation>
  </message>
  <message>
   <source>The figures of each realization</source>
   <translation>Las cifras de cada realización</translation>
  </message>
  <message>
   <source>Has it settled?</source>
   <translation>¿Se ha estabilizado?</translation>
  </message>
  <message>
   <source>With only this many realizations, the mean of {name} may be off by {mean}, and its P10 and P90 by {ends}.</source>
   <translation>Con solo este número de realizaciones, la media de {name} puede desviarse en {mean}, y sus P10 y P90 en {ends}.</translation>
  </message>
  <message>
   <source>A probability may be off by up to {error:.2f}.</source>
   <translation>Una probabilidad puede desviarse hasta en {error:.2f}.</translation>
  </message>
  <message>
   <source>The distribution, and its statistics as realizations are added. They should level off.</source>
   <translation>La distribución, y sus estadísticas a medida que se añaden realizaciones. Deberían estabilizarse.</translation>
  </message>
  <message>
   <source>How much two places differ, by their distance. The realizations should lie near the model, or where samples are dense, near the samples. The values are on the Gaussian scale of the simulation, without any local mean, and not in the data's units.</source>
   <translation>Cuánto difieren dos lugares, según su distancia. Las realizaciones deberían quedar cerca del modelo o, donde las muestras son densas, cerca de las muestras. Los valores están en la escala gaussiana de la simulación, descontada la media local si la hay, y no en las unidades de los datos.</translation>
  </message>
  <message>
   <source>Each realization has its own histogram. The band holds nine in ten of them.</source>
   <translation>Cada realización tiene su propio histograma. La banda contiene nueve de cada diez.</translation>
  </message>
  <message>
   <source>realizations, 5% to 95%</source>
   <translation>realizaciones, del 5 % al 95 %</translation>
  </message>
  <message>
   <source>share</source>
   <translation>proporción</translation>
  </message>
  <message>
   <source>cumulative probability</source>
   <translation>probabilidad acumulada</translation>
  </message>
  <message>
   <source>realizations, on average</source>
   <translation>realizaciones, en promedio</translation>
  </message>
  <message>
   <source>samples, as they are</source>
   <translation>muestras originales</translation>
  </message>
  <message>
   <source>sample</source>
   <translation>muestra</translation>
  </message>
  <message>
   <source>its cell in realization 1</source>
   <translation>su celda en la realización 1</translation>
  </message>
  <message>
   <source>A sample that its cell holds exactly lies on the line.</source>
   <translation>Una muestra que su celda reproduce exactamente queda sobre la línea.</translation>
  </message>
  <message>
   <source>{first} and {second}</source>
   <translation>{first} y {second}</translation>
  </message>
  <message>
   <source>The two variables against each other, and their cross variogram, which shows how they change together with distance. The realizations should resemble the samples. Normal scores are the values' ranks on a bell curve.</source>
   <translation>Una variable frente a la otra, y su variograma cruzado, que muestra cómo cambian juntas con la distancia. Las realizaciones deberían parecerse a las muestras. Las puntuaciones normales son los valores colocados, según su orden, en una campana de Gauss.</translation>
  </message>
  <message>
   <source>correlation of normal scores</source>
   <translation>correlación de las puntuaciones normales</translation>
  </message>
  <message>
   <source>Checks of {name}</source>
   <translation>Comprobaciones de {name}</translation>
  </message>
  <message>
   <source>These use the first {count} realizations.</source>
   <translation>Se basan en las primeras {count} realizaciones.</translation>
  </message>
  <message>
   <source>A realization is one of many equally likely maps, and a 90% interval holds the results of nine in ten of them. The variogram is the model of how much two places differ, by the distance between them.</source>
   <translation>Una realización es uno de muchos mapas igualmente probables, y un intervalo del 90% contiene los resultados de nueve de cada diez de ellos. El variograma es el modelo de cuánto difieren dos lugares, según la distancia entre ellos.</translation>
  </message>
  <message>
   <source>Over all the simulated ground, {name} averages about {mean}.</source>
   <translation>En todo el terreno simulado, {name} promedia alrededor de {mean}.</translation>
  </message>
  <message>
   <source>In no realization does {name} exceed {limit} anywhere.</source>
   <translation>En ninguna realización {name} supera {limit} en lugar alguno.</translation>
  </message>
  <message>
   <source>{name} is probably nowhere above {limit}. Only {some} of the {count} simulated maps exceed that anywhere, and in at most {extent}.</source>
   <translation>Probablemente {name} no supera {limit} en ningún lugar. Solo lo supera en algún punto en {some} de los {count} mapas simulados, y como máximo en {extent}.</translation>
  </message>
  <message>
   <source>{name} is above {limit} in about {extent}. That is {share} of the simulated ground. The figure is the median of all the simulated maps.</source>
   <translation>{name} supera {limit} en aproximadamente {extent}. Eso es el {share} del terreno simulado. La cifra es la mediana de todos los mapas simulados.</translation>
  </message>
  <message>
   <source>This assumes that the ground between the samples varies as they do, and that the variogram is right. A hot spot that no sample came near can be missed.</source>
   <translation>Esto supone que el terreno entre las muestras varía como ellas, y que el variograma es correcto. Puede pasarse por alto un foco que no tenga ninguna muestra cerca.</translation>
  </message>
  <message>
   <source>This rests on the given model alone, since there are no samples.</source>
   <translation>Esto se basa solo en el modelo indicado, pues no hay muestras.</translation>
  </message>
  <message>
   <source>Nothing above or below the levels is counted.</source>
   <translation>No se cuenta nada por encima ni por debajo de los niveles.</translation>
  </message>
  <message>
   <source>Nothing deeper than {depth} is counted.</source>
   <translation>No se cuenta nada a más de {depth} de profundidad.</translation>
  </message>
  <message>
   <source>{eta:.1%} ± {error:.1%}; up to {limit:.0%} passes</source>
   <translation>{eta:.1%} ± {error:.1%}; se admite hasta un {limit:.0%}</translation>
  </message>
  <message>
   <source>Each realization is one possible map. Their spread is the uncertainty.</source>
   <translation>Cada realización es un mapa posible. Su dispersión es la incertidumbre.</translation>
  </message>
  <message>
   <source>It is hatched on the maps.</source>
   <translation>Ese terreno aparece rayado en los mapas.</translation>
  </message>
  <message>
   <source>The sampled ground alone</source>
   <translation>Solo el terreno muestreado</translation>
  </message>
  <message>
   <source>These figures leave out the ground beyond the samples. All others in this report include it.</source>
   <translation>Estas cifras excluyen el terreno más allá de las muestras. Todas las demás de este informe lo incluyen.</translation>
  </message>
  <message>
   <source>all of it</source>
   <translation>en su totalidad</translation>
  </message>
  <message>
   <source>above {threshold:g}</source>
   <translation>por encima de {threshold:g}</translation>
  </message>
  <message>
   <source>The mean of {name}</source>
   <translation>La media de {name}</translation>
  </message>
  <message>
   <source>Area above {threshold:g}</source>
   <translation>Área por encima de {threshold:g}</translation>
  </message>
  <message>
   <source>Volume above {threshold:g}</source>
   <translation>Volumen por encima de {threshold:g}</translation>
  </message>
  <message>
   <source>as a share of all that was simulated</source>
   <translation>como proporción de todo lo simulado</translation>
  </message>
  <message>
   <source>All {count} realizations. The line is their median, as in the table, and the shade the 90% interval.</source>
   <translation>Las {count} realizaciones. La línea es su mediana, como en la tabla, y la sombra, el intervalo del 90 %.</translation>
  </message>
  <message>
   <source>Prepared samples</source>
   <translation>Muestras preparadas</translation>
  </message>
  <message>
   <source>This assumes that each column was taken for the right thing, as listed below. A non-detect is not taken for zero: it keeps its detection limit, and is known to lie below that.</source>
   <translation>Esto supone que cada columna se interpretó correctamente, según la lista de abajo. Un no detectado no se toma como cero: conserva su límite de detección, y se sabe que está por debajo de él.</translation>
  </message>
  <message>
   <source>Locations without a place</source>
   <translation>Ubicaciones sin posición</translation>
  </message>
  <message>
   <source>These have results but no coordinates, and so no point. Add them to the table of locations.</source>
   <translation>Tienen resultados, pero no coordenadas, y por tanto tampoco un punto. Añádalas a la tabla de ubicaciones.</translation>
  </message>
  <message>
   <source>{name} is above {limit} in {above:,} of {samples:,} samples, at {hit:,} of {places:,} places.</source>
   <translation>{name} supera {limit} en {above:,} de {samples:,} muestras, en {hit:,} de {places:,} posiciones.</translation>
  </message>
  <message>
   <source>{name} was not found above {limit} in any of the {samples:,} samples, from {places:,} places.</source>
   <translation>No se encontró {name} por encima de {limit} en ninguna de las {samples:,} muestras, de {places:,} posiciones.</translation>
  </message>
  <message>
   <source>The highest result is {value}.</source>
   <translation>El resultado más alto es {value}.</translation>
  </message>
  <message>
   <source>The file's {rows:,} rows give {samples:,} samples at {places:,} places. Substances: {substances:,}.</source>
   <translation>Las {rows:,} filas del archivo dan {samples:,} muestras en {places:,} posiciones. Sustancias: {substances:,}.</translation>
  </message>
  <message>
   <source>No row was left out.</source>
   <translation>No se omitió ninguna fila.</translation>
  </message>
  <message>
   <source>other reasons, listed below ({count:,})</source>
   <translation>otros motivos, enumerados más abajo ({count:,})</translation>
  </message>
  <message>
   <source>Rows left out: {count:,}. Why: {reasons}.</source>
   <translation>Filas omitidas: {count:,}. Motivos: {reasons}.</translation>
  </message>
  <message>
   <source>What became of each row</source>
   <translation>Qué se hizo con cada fila</translation>
  </message>
  <message>
   <source>used</source>
   <translation>usada</translation>
  </message>
  <message>
   <source>converted</source>
   <translation>convertida</translation>
  </message>
  <message>
   <source>merged</source>
   <translation>combinada</translation>
  </message>
  <message>
   <source>left out</source>
   <translation>omitida</translation>
  </message>
  <message>
   <source>fate</source>
   <translation>destino</translation>
  </message>
  <message>
   <source>reason</source>
   <translation>motivo</translation>
  </message>
  <message>
   <source>Prepare samples can also write a ledger, which has each row with its number and its fate.</source>
   <translation>Preparar muestras también puede escribir un registro de filas, que recoge cada una con su número y su destino.</translation>
  </message>
  <message>
   <source>nothing</source>
   <translation>nada</translation>
  </message>
  <message>
   <source>taken for</source>
   <translation>interpretada como</translation>
  </message>
  <message>
   <source>If one is wrong, give its role in COLUMNS, as in 'Befund=value;Notes=none'.</source>
   <translation>Si alguna está mal, indique su función en COLUMNS, como en 'Befund=value;Notes=none'.</translation>
  </message>
  <message>
   <source>Substances</source>
   <translation>Sustancias</translation>
  </message>
  <message>
   <source>substance</source>
   <translation>sustancia</translation>
  </message>
  <message>
   <source>unit</source>
   <translation>unidad</translation>
  </message>
  <message>
   <source>non-detects</source>
   <translation>no detectados</translation>
  </message>
  <message>
   <source>lowest detected</source>
   <translation>mínimo detectado</translation>
  </message>
  <message>
   <source>highest</source>
   <translation>máximo</translation>
  </message>
  <message>
   <source>pairs of duplicates</source>
   <translation>pares de duplicados</translation>
  </message>
  <message>
   <source>Each map shows the highest result at each place, in the colours of the histogram beside it. Non-detects are hollow, and stand at their limit. Duplicates that agree lie on the diagonal.</source>
   <translation>Cada mapa muestra el resultado más alto de cada posición, con los colores del histograma contiguo. Los no detectados son símbolos huecos y figuran con el valor de su límite. Los duplicados que concuerdan quedan sobre la diagonal.</translation>
  </message>
  <message>
   <source>Only the first {count} substances have plots. To see others, name them in SUBSTANCES.</source>
   <translation>Solo las primeras {count} sustancias tienen gráficos. Para ver otras, nómbrelas en SUBSTANCES.</translation>
  </message>
  <message>
   <source>Below a detection limit: {count:,} of {total:,} samples ({share:.0%}). Limits: {limits}.</source>
   <translation>Por debajo de un límite de detección: {count:,} de {total:,} muestras ({share:.0%}). Límites: {limits}.</translation>
  </message>
  <message>
   <source>No result is below a detection limit.</source>
   <translation>Ningún resultado está por debajo de un límite de detección.</translation>
  </message>
  <message>
   <source>Above the range of the method: {count:,}.</source>
   <translation>Por encima del rango del método: {count:,}.</translation>
  </message>
  <message>
   <source>Known only as an interval, being the mean of a detection and a non-detect: {count:,}.</source>
   <translation>Conocidas solo como intervalo, por ser la media de un valor detectado y un no detectado: {count:,}.</translation>
  </message>
  <message>
   <source>from {lowest} to {highest}</source>
   <translation>de {lowest} a {highest}</translation>
  </message>
  <message>
   <source>No sample was detected twice, so the file does not tell the error of a measurement.</source>
   <translation>Ninguna muestra tiene dos valores detectados, así que el archivo no permite conocer el error de una medición.</translation>
  </message>
  <message>
   <source>Pairs of duplicates: {pairs}. That is too few to tell a measurement's error; it takes {fewest}.</source>
   <translation>Pares de duplicados: {pairs}. Son demasiado pocos para estimar el error de una medición; hacen falta {fewest}.</translation>
  </message>
  <message>
   <source>All {pairs:,} pairs of duplicates agree exactly. They may be copies, so they suggest no error.</source>
   <translation>Los {pairs:,} pares de duplicados coinciden exactamente. Pueden ser copias, así que de ellos no se deduce ningún valor del error.</translation>
  </message>
  <message>
   <source>By {pairs:,} pairs of duplicates, one measurement is off by about {error:g}%. To allow for that in a map, give RELATIVE_ERROR={error:g}.</source>
   <translation>Según {pairs:,} pares de duplicados, una medición se desvía alrededor del {error:g} %. Para tenerlo en cuenta en un mapa, indique RELATIVE_ERROR={error:g}.</translation>
  </message>
  <message>
   <source>map</source>
   <translation>mapa</translation>
  </message>
  <message>
   <source>histogram</source>
   <translation>histograma</translation>
  </message>
  <message>
   <source>duplicates</source>
   <translation>duplicados</translation>
  </message>
  <message>
   <source>first result</source>
   <translation>primer resultado</translation>
  </message>
  <message>
   <source>second result</source>
   <translation>segundo resultado</translation>
  </message>
  <message>
   <source>depth</source>
   <translation>profundidad</translation>
  </message>
  <message>
   <source>height</source>
   <translation>altura</translation>
  </message>
  <message>
   <source>The red line encloses the cells above {threshold:g}.</source>
   <translation>La línea roja encierra las celdas por encima de {threshold:g}.</translation>
  </message>
  <message>
   <source>The brown line is the ground.</source>
   <translation>La línea marrón es el terreno.</translation>
  </message>
  <message>
   <source>The line bends, and the section unfolds it.</source>
   <translation>La línea es quebrada, y la sección la despliega.</translation>
  </message>
  <message>
   <source>The dots are the samples within {width:g} of the line.</source>
   <translation>Los puntos son las muestras a {width:g} o menos de la línea.</translation>
  </message>
  <message>
   <source>Section through {name}</source>
   <translation>Sección de {name}</translation>
  </message>
  <message>
   <source>Distances run along the line from its start, and are in {unit}, as heights are. The two axes have different scales, so slopes and dips are not true.</source>
   <translation>Las distancias se miden a lo largo de la línea desde su inicio y están en {unit}, como las cotas. Los dos ejes tienen escalas distintas, así que las pendientes y los buzamientos no son los reales.</translation>
  </message>
  <message>
   <source>By depth below the ground</source>
   <translation>Por profundidad bajo el terreno</translation>
  </message>
  <message>
   <source>Where the section lies</source>
   <translation>Ubicación de la sección</translation>
  </message>
  <message>
   <source>The line on the grid, with its start at 0.</source>
   <translation>La línea sobre la cuadrícula, con su inicio en 0.</translation>
  </message>
  <message>
   <source>Single samples</source>
   <translation>Muestras individuales</translation>
  </message>
  <message>
   <source>Honest intervals follow the diagonal. Below it they are too narrow, and above it too wide. Many equal values lift the curve, since an interval that ends on such a value holds it.</source>
   <translation>Los intervalos realistas siguen la diagonal. Por debajo de ella son demasiado estrechos, y por encima, demasiado anchos. Muchos valores iguales elevan la curva, pues un intervalo que termina en uno de esos valores lo contiene.</translation>
  </message>
  <message>
   <source>Failed: the 90% interval holds only {share:.0%} of the {count} samples. At single places the model is surer than it should be. Look for outliers or a trend, and check any VARIOGRAM that you gave.</source>
   <translation>Fallida: el intervalo del 90% contiene solo el {share:.0%} de las {count} muestras. En lugares individuales el modelo está más seguro de lo que debería. Busque valores atípicos o una tendencia, y revise VARIOGRAM, si lo indicó.</translation>
  </message>
  <message>
   <source>Passed, on the cautious side: the 90% interval holds {share:.0%} of the {count} samples. At single places the model is less sure than it could be, unless many values are equal.</source>
   <translation>Superada, con cautela de sobra: el intervalo del 90 % contiene el {share:.0%} de las {count} muestras. En lugares aislados el modelo está menos seguro de lo que podría, salvo que muchos valores sean iguales.</translation>
  </message>
  <message>
   <source>Passed: the 90% interval holds {share:.0%} of the {count} samples, which is as near to 90% as can be expected of so many.</source>
   <translation>Superada: el intervalo del 90 % contiene el {share:.0%} de las {count} muestras, tan cerca del 90 % como cabe esperar de ese número.</translation>
  </message>
  <message>
   <source>Each sample was predicted by a model that had not seen it. The 90% interval is the range in which the model expected the value, so about nine in ten measured values should lie in theirs.</source>
   <translation>Cada muestra se predijo con un modelo que no la había visto. El intervalo del 90% es aquel en el que el modelo esperaba el valor, así que unos nueve de cada diez valores medidos deberían caer en el suyo.</translation>
  </message>
  <message>
   <source>Samples predicted</source>
   <translation>Muestras predichas</translation>
  </message>
  <message>
   <source>Standard deviation of the samples, for comparison</source>
   <translation>Desviación estándar de las muestras, como referencia</translation>
  </message>
  <message>
   <source>RMSE is the typical error of a prediction: the further it lies below the samples' standard deviation, the more the map tells. CRPS also judges the stated uncertainty. Both are in the data's units, and lower is better. A mean error above zero means that the predictions are too high.</source>
   <translation>El RMSE es el error habitual de una predicción: cuanto más por debajo quede de la desviación estándar de las muestras, más informa el mapa. La CRPS evalúa también la incertidumbre declarada. Ambos están en las unidades de los datos, y cuanto más bajos, mejor. Un error medio mayor que cero significa que las predicciones son demasiado altas.</translation>
  </message>
  <message>
   <source>within chance</source>
   <translation>margen del azar</translation>
  </message>
  <message>
   <source>probability of the interval</source>
   <translation>probabilidad del intervalo</translation>
  </message>
  <message>
   <source>share of values that it holds</source>
   <translation>proporción de valores dentro</translation>
  </message>
  <message>
   <source>predicted mean</source>
   <translation>media predicha</translation>
  </message>
  <message>
   <source>observed</source>
   <translation>observado</translation>
  </message>
  <message>
   <source>predicted less observed</source>
   <translation>predicho menos observado</translation>
  </message>
  <message>
   <source>Means of groups of samples</source>
   <translation>Medias de grupos de muestras</translation>
  </message>
  <message>
   <source>Not checked: there are too few groups. Nothing here shows whether intervals for areas hold.</source>
   <translation>Sin comprobar: hay muy pocos grupos. Nada muestra aquí si los intervalos para áreas se cumplen.</translation>
  </message>
  <message>
   <source>Failed: the 90% interval holds the mean of only {inside} of the {count} groups, too few for chance. Expect the intervals for means and totals over areas to be too narrow as well.</source>
   <translation>Fallida: el intervalo del 90 % contiene la media de solo {inside} de los {count} grupos, muy pocos para deberse al azar. Cabe esperar que los intervalos de medias y totales sobre áreas también sean demasiado estrechos.</translation>
  </message>
  <message>
   <source>Passed: the 90% interval holds the mean of {inside} of the {count} groups, where about {expected:.0f} are expected. So few groups can only reveal intervals that are much too narrow.</source>
   <translation>Superada: el intervalo del 90 % contiene la media de {inside} de los {count} grupos, cuando se esperan unos {expected:.0f}. Tan pocos grupos solo pueden revelar intervalos muchísimo más estrechos de lo debido.</translation>
  </message>
  <message>
   <source>Neighbouring samples were hidden together, and their mean was predicted. Errors that neighbours share do not average out, so this can fail where single samples pass. It is the nearest check of areas.</source>
   <translation>Se ocultaron juntas muestras vecinas y se predijo su media. Los errores que comparten los vecinos no se compensan, por lo que esto puede fallar aunque las muestras individuales pasen. Es la comprobación más cercana a la de áreas.</translation>
  </message>
  <message>
   <source>Groups predicted</source>
   <translation>Grupos predichos</translation>
  </message>
  <message>
   <source>Samples scored in a group, on average</source>
   <translation>Muestras evaluadas por grupo, en promedio</translation>
  </message>
  <message>
   <source>If the intervals are honest, about one observed mean in ten lies outside its bar.</source>
   <translation>Si los intervalos son fiables, cerca de una de cada diez medias observadas queda fuera de su barra.</translation>
  </message>
  <message>
   <source>observed, inside</source>
   <translation>observada, dentro</translation>
  </message>
  <message>
   <source>observed, outside</source>
   <translation>observada, fuera</translation>
  </message>
  <message>
   <source>groups, in order of their predicted mean</source>
   <translation>grupos, por orden de su media predicha</translation>
  </message>
  <message>
   <source>mean of the group</source>
   <translation>media del grupo</translation>
  </message>
  <message>
   <source>A variogram shows how much two samples differ, on average, by the distance between them. It starts at the nugget, the variation between close neighbours, and levels off at the sill. The distance at which it does so is the range: samples further apart say nothing about each other. A good model runs through the points, above all at short distances.</source>
   <translation>Un variograma indica cuánto difieren dos muestras, en promedio, según la distancia entre ellas. Empieza en la pepita, la variación entre vecinos cercanos, y se estabiliza en la meseta. La distancia a la que lo hace es el alcance: las muestras más separadas no dicen nada una de otra. Un buen modelo pasa por los puntos, sobre todo a distancias cortas.</translation>
  </message>
  <message>
   <source>Points are the samples' semivariances after the transform, larger where more pairs count, and lines are the model. In the map, values are most alike along the direction where the dark centre is longest.</source>
   <translation>Los puntos son las semivarianzas de las muestras tras la transformación, más grandes cuantos más pares incluyen, y las líneas son el modelo. En el mapa, los valores se parecen más en la dirección en que el centro oscuro es más alargado.</translation>
  </message>
  <message>
   <source>east</source>
   <translation>este</translation>
  </message>
  <message>
   <source>north</source>
   <translation>norte</translation>
  </message>
  <message>
   <source>Checks that failed: {failed} of {count}. Look into these before you use the results.</source>
   <translation>Comprobaciones fallidas: {failed} de {count}. Examínelas antes de usar los resultados.</translation>
  </message>
  <message>
   <source>No check failed, but {count} could not be made.</source>
   <translation>Ninguna comprobación falló, pero {count} no se pudieron hacer.</translation>
  </message>
  <message>
   <source>Every check passed.</source>
   <translation>Se superaron todas las comprobaciones.</translation>
  </message>
  <message>
   <source>Read the warnings below, though.</source>
   <translation>Aun así, lea las advertencias de abajo.</translation>
  </message>
  <message>
   <source>Nothing could be checked in this run.</source>
   <translation>No se pudo comprobar nada en esta ejecución.</translation>
  </message>
  <message>
   <source>passed</source>
   <translation>superada</translation>
  </message>
  <message>
   <source>not checked</source>
   <translation>sin comprobar</translation>
  </message>
  <message>
   <source>The rock type's cells differ between realizations.</source>
   <translation>Las celdas del tipo de roca difieren entre realizaciones.</translation>
  </message>
  <message>
   <source>Check what you gave for {names}, or try the default.</source>
   <translation>Revise lo que indicó para {names}, o pruebe el valor por defecto.</translation>
  </message>
  <message>
   <source>Matched by the simulated maps in their own cell: {count}.</source>
   <translation>Reproducidas por los mapas simulados en su propia celda: {count}.</translation>
  </message>
  <message>
   <source>Not matched, for no known reason: {count}. Do not use the results, and please report this.</source>
   <translation>No reproducidas, sin motivo conocido: {count}. No use los resultados y, por favor, notifíquelo.</translation>
  </message>
  <message>
   <source>Sharing a cell with a nearer sample: {count}; a smaller CELL_SIZE would part them.</source>
   <translation>Comparten celda con una muestra más cercana: {count}; un CELL_SIZE menor las separaría.</translation>
  </message>
  <message>
   <source>Followed only as closely as their measurement error warrants: {count}.</source>
   <translation>Seguidas solo en la medida que justifica su error de medición: {count}.</translation>
  </message>
  <message>
   <source>Off their cell's centre, which may differ because SNAP is off: {count}.</source>
   <translation>Fuera del centro de su celda, que puede diferir porque SNAP está desactivado: {count}.</translation>
  </message>
  <message>
   <source>Outside the simulated area, or in a cell of another rock type: {count}.</source>
   <translation>Fuera del área simulada, o en una celda de otro tipo de roca: {count}.</translation>
  </message>
  <message>
   <source>Histogram</source>
   <translation>Histograma</translation>
  </message>
  <message>
   <source>The samples are too few, or too alike.</source>
   <translation>Las muestras son muy pocas o muy parecidas.</translation>
  </message>
  <message>
   <source>Low and high values are as common in the simulated maps as the samples suggest, within chance.</source>
   <translation>Los valores bajos y altos son tan frecuentes en los mapas simulados como sugieren las muestras, dentro del margen del azar.</translation>
  </message>
  <message>
   <source>The realizations have a mean of {found}, but the samples over the simulated area have {expected}.</source>
   <translation>Las realizaciones tienen una media de {found}, pero las muestras sobre el área simulada tienen {expected}.</translation>
  </message>
  <message>
   <source>The realizations put {found:.0%} of the area below {value}, but the samples put {expected:.0%}.</source>
   <translation>Las realizaciones sitúan el {found:.0%} del área por debajo de {value}, pero las muestras sitúan el {expected:.0%}.</translation>
  </message>
  <message>
   <source>Chance does not explain that, so means and areas above a threshold may be biased. Use normal scores as TRANSFORM, and check MINIMUM, MAXIMUM and VARIOGRAM.</source>
   <translation>El azar no lo explica, así que las medias y las áreas por encima de un umbral pueden estar sesgadas. Elija «Puntuaciones normales» en TRANSFORM, y revise MINIMUM, MAXIMUM y VARIOGRAM.</translation>
  </message>
  <message>
   <source>The direction or the elongation of the patches varies, so no single variogram holds everywhere.</source>
   <translation>La dirección o el alargamiento de las manchas varía, así que ningún variograma vale en todas partes.</translation>
  </message>
  <message>
   <source>Variogram model</source>
   <translation>Modelo de variograma</translation>
  </message>
  <message>
   <source>The samples are too few, too alike, or too often only limits, such as non-detects.</source>
   <translation>Las muestras son muy pocas, muy parecidas o con demasiada frecuencia solo límites, como los no detectados.</translation>
  </message>
  <message>
   <source>It suits the way in which the samples differ with distance.</source>
   <translation>Concuerda con la forma en que las muestras difieren con la distancia.</translation>
  </message>
  <message>
   <source>Correct the variogram, or leave it empty to have one fitted.</source>
   <translation>Corrija el variograma o déjelo vacío para que se ajuste uno.</translation>
  </message>
  <message>
   <source>Look for outliers or a trend in the samples, or give a VARIOGRAM of your own.</source>
   <translation>Busque valores atípicos o una tendencia en las muestras, o indique un VARIOGRAM propio.</translation>
  </message>
  <message>
   <source>Its ranges, the distances over which values are alike, are too short for the samples: {factor:.0f} times longer ones fit clearly better. So the patches on the maps are too small.</source>
   <translation>Sus alcances, las distancias hasta las que los valores se parecen, son demasiado cortos para las muestras: otros {factor:.0f} veces más largos ajustan claramente mejor. Por eso las manchas de los mapas son demasiado pequeñas.</translation>
  </message>
  <message>
   <source>Its ranges, the distances over which values are alike, are too long for the samples: {factor:.0f} times shorter ones fit clearly better. So the patches on the maps are too large.</source>
   <translation>Sus alcances, las distancias hasta las que los valores se parecen, son demasiado largos para las muestras: otros {factor:.0f} veces más cortos ajustan claramente mejor. Por eso las manchas de los mapas son demasiado grandes.</translation>
  </message>
  <message>
   <source>The samples vary {factor:.1f} times as much as it expects, so the uncertainty is too small. Its sill or nugget is too low, or its ranges too long.</source>
   <translation>Las muestras varían {factor:.1f} veces lo que espera, así que la incertidumbre es demasiado pequeña. Su meseta o su pepita es demasiado baja, o sus alcances demasiado largos.</translation>
  </message>
  <message>
   <source>It expects {factor:.1f} times as much variation as the samples show, so the uncertainty is too large. Its sill or nugget is too high, or its ranges too short.</source>
   <translation>Espera {factor:.1f} veces la variación que muestran las muestras, así que la incertidumbre es demasiado grande. Su meseta o su pepita es demasiado alta, o sus alcances demasiado cortos.</translation>
  </message>
  <message>
   <source>The sill is all the variation, the nugget is that between close neighbours, and a range is the distance over which values are alike.</source>
   <translation>La meseta es toda la variación, la pepita es la que hay entre vecinos cercanos, y un alcance es la distancia hasta la que los valores se parecen.</translation>
  </message>
  <message>
   <source>Run the accuracy report for better settings.</source>
   <translation>Ejecute el informe de exactitud para obtener mejores ajustes.</translation>
  </message>
  <message>
   <source>Variogram of the realizations</source>
   <translation>Variograma de las realizaciones</translation>
  </message>
  <message>
   <source>The area has too few cells.</source>
   <translation>El área tiene muy pocas celdas.</translation>
  </message>
  <message>
   <source>The simulated maps are as patchy as the model says, as closely as an area of this size allows.</source>
   <translation>Las manchas de los mapas simulados son como indica el modelo, hasta donde lo permite un área de este tamaño.</translation>
  </message>
  <message>
   <source>Cells at a distance of {lag:g}, {axis}, differ more than the model says: a semivariance of {found:.3g} against {expected:.3g}. So the maps are too rough, and intervals for areas may be wrong.</source>
   <translation>Las celdas a una distancia de {lag:g} ({axis}) difieren más de lo que indica el modelo: una semivarianza de {found:.3g} frente a {expected:.3g}. Por eso los mapas son demasiado irregulares, y los intervalos para áreas pueden ser erróneos.</translation>
  </message>
  <message>
   <source>Cells at a distance of {lag:g}, {axis}, differ less than the model says: a semivariance of {found:.3g} against {expected:.3g}. So the maps are too smooth, and intervals for areas may be wrong.</source>
   <translation>Las celdas a una distancia de {lag:g} ({axis}) difieren menos de lo que indica el modelo: una semivarianza de {found:.3g} frente a {expected:.3g}. Por eso los mapas son demasiado suaves, y los intervalos para áreas pueden ser erróneos.</translation>
  </message>
  <message>
   <source>The model does not suit the samples, so correct it first.</source>
   <translation>El modelo no se ajusta a las muestras, así que corríjalo primero.</translation>
  </message>
  <message>
   <source>Covariance, η</source>
   <translation>Covarianza, η</translation>
  </message>
  <message>
   <source>It cannot be computed for this method.</source>
   <translation>No se puede calcular para este método.</translation>
  </message>
  <message>
   <source>It would take long to measure how closely the maps follow the model. The accuracy report does so.</source>
   <translation>Medir con qué fidelidad siguen los mapas el modelo tardaría mucho. El «Informe de exactitud» lo mide.</translation>
  </message>
  <message>
   <source>Run it, since what you gave for {names} can cause errors that the other checks miss.</source>
   <translation>Ejecútelo, porque lo que indicó en {names} puede causar errores que las demás comprobaciones no detectan.</translation>
  </message>
  <message>
   <source>The likeness between the cells of the simulated maps (their covariance) departs from the model by {eta:.1%}; up to {limit:.0%} passes.</source>
   <translation>El parecido entre las celdas de los mapas simulados (su covarianza) se aparta del modelo en un {eta:.1%}; se admite hasta un {limit:.0%}.</translation>
  </message>
  <message>
   <source>So the size of patches and the intervals for areas may be wrong.</source>
   <translation>Por eso el tamaño de las manchas y los intervalos para áreas pueden ser erróneos.</translation>
  </message>
  <message>
   <source>Correlation with {name}</source>
   <translation>Correlación con {name}</translation>
  </message>
  <message>
   <source>Too few samples or realizations tell of it in the simulated area.</source>
   <translation>Muy pocas muestras o realizaciones informan de ella en el área simulada.</translation>
  </message>
  <message>
   <source>It is {found:.2f} in the realizations and {expected:.2f} in the samples.</source>
   <translation>Es {found:.2f} en las realizaciones y {expected:.2f} en las muestras.</translation>
  </message>
  <message>
   <source>It is {found:.2f} in the realizations and {expected:.2f} in the model.</source>
   <translation>Es {found:.2f} en las realizaciones y {expected:.2f} en el modelo.</translation>
  </message>
  <message>
   <source>Chance does not explain that, so the maps misstate how the two variables go together.</source>
   <translation>El azar no lo explica, así que los mapas representan mal la relación entre las dos variables.</translation>
  </message>
  <message>
   <source>If the relation is curved in the plot below, set COKRIGING to the stepwise transform.</source>
   <translation>Si la relación es curva en el gráfico de abajo, ponga COKRIGING en la transformación por pasos.</translation>
  </message>
  <message>
   <source>The mean over the area lies within the realizations' interval.</source>
   <translation>La media sobre el área queda dentro del intervalo de las realizaciones.</translation>
  </message>
  <message>
   <source>The two differ by less than the {error} that chance in sampling allows.</source>
   <translation>Ambas difieren menos de los {error} que permite el azar del muestreo.</translation>
  </message>
  <message>
   <source>The two differ by more than the {error} that chance in sampling allows.</source>
   <translation>Ambas difieren más de los {error} que permite el azar del muestreo.</translation>
  </message>
  <message>
   <source>The two differ by more than the {error} that chance in sampling allows, and no cause was found. Check the histogram and the variogram before you rely on totals.</source>
   <translation>Ambas difieren más de los {error} que permite el azar del muestreo, y no se halló la causa. Revise el histograma y el variograma antes de confiar en los totales.</translation>
  </message>
  <message>
   <source>The declustered mean gives less weight to samples that are crowded together, but takes no account of which area was simulated. So compare the realizations with the samples' mean over the simulated area, in which each sample counts for the cells nearest to it.</source>
   <translation>La media desagrupada da menos peso a las muestras que están muy juntas, pero no tiene en cuenta qué área se simuló. Por eso, compare las realizaciones con la media de las muestras sobre el área simulada, en la que cada muestra cuenta por las celdas más cercanas a ella.</translation>
  </message>
  <message>
   <source>{share:.0%} of the samples lie along the edge of the simulated area or outside it. They average {here}, and the rest {elsewhere}. The declustered mean gives them more weight than the cells nearest to them warrant.</source>
   <translation>El {share:.0%} de las muestras está en el borde del área simulada o fuera de ella. Promedian {here}, y el resto {elsewhere}. La media desagrupada les da más peso del que justifican las celdas más cercanas a ellas.</translation>
  </message>
  <message>
   <source>{share:.0%} of the area lies beyond the variogram's range from its nearest sample. There the realizations do not follow that sample: they average {here}, and the nearest samples {elsewhere}.</source>
   <translation>El {share:.0%} del área dista de su muestra más cercana más que el alcance del variograma. Allí las realizaciones no siguen a esa muestra: promedian {here}, y las muestras más cercanas {elsewhere}.</translation>
  </message>
  <message>
   <source>{share:.0%} of the samples are only limits, such as non-detects. The samples' means take them at their stated values, while the realizations draw values beyond those.</source>
   <translation>El {share:.0%} de las muestras son solo límites, como los no detectados. Las medias de las muestras los toman por su valor declarado, mientras que las realizaciones sortean valores más allá.</translation>
  </message>
  <message>
   <source>The samples are clustered in high values: the more crowded half averages {here}, and the rest {elsewhere}. So their mean as they are is too high for the area.</source>
   <translation>Las muestras se concentran en valores altos: la mitad más densa promedia {here}, y el resto {elsewhere}. Por eso su media sin más es demasiado alta para el área.</translation>
  </message>
  <message>
   <source>{name} averages {here} over the area but {elsewhere} at the samples, which raises the realizations.</source>
   <translation>{name} promedia {here} en el área pero {elsewhere} en las muestras, lo que eleva las realizaciones.</translation>
  </message>
  <message>
   <source>The trend or local mean is higher over the area than at the samples, which raises the realizations.</source>
   <translation>La tendencia o media local es mayor en el área que en las muestras, lo que eleva las realizaciones.</translation>
  </message>
  <message>
   <source>The samples are clustered in low values: the more crowded half averages {here}, and the rest {elsewhere}. So their mean as they are is too low for the area.</source>
   <translation>Las muestras se concentran en valores bajos: la mitad más densa promedia {here}, y el resto {elsewhere}. Por eso su media sin más es demasiado baja para el área.</translation>
  </message>
  <message>
   <source>{name} averages {here} over the area but {elsewhere} at the samples, which lowers the realizations.</source>
   <translation>{name} promedia {here} en el área pero {elsewhere} en las muestras, lo que baja las realizaciones.</translation>
  </message>
  <message>
   <source>The trend or local mean is lower over the area than at the samples, which lowers the realizations.</source>
   <translation>La tendencia o media local es menor en el área que en las muestras, lo que baja las realizaciones.</translation>
  </message>
  <message>
   <source>Risk by zone: {name}</source>
   <translation>Riesgo por zona: {name}</translation>
  </message>
  <message>
   <source>area</source>
   <translation>área</translation>
  </message>
  <message>
   <source>volume</source>
   <translation>volumen</translation>
  </message>
  <message>
   <source>Each {extent} is in {unit}. A total adds up each cell's value times its {extent}, times the density.</source>
   <translation>Cada {extent} está en {unit}. Un total suma el valor de cada celda multiplicado por su {extent} y por la densidad.</translation>
  </message>
  <message>
   <source>Each figure is the median of {count} realizations, followed by the range from P10 to P90.</source>
   <translation>Cada cifra es la mediana de {count} realizaciones, seguida del intervalo de P10 a P90.</translation>
  </message>
  <message>
   <source>tonnage</source>
   <translation>tonelaje</translation>
  </message>
  <message>
   <source>zone</source>
   <translation>zona</translation>
  </message>
  <message>
   <source>share with data</source>
   <translation>proporción con datos</translation>
  </message>
  <message>
   <source>total</source>
   <translation>total</translation>
  </message>
  <message>
   <source>{extent} above {threshold:g}</source>
   <translation>{extent} por encima de {threshold:g}</translation>
  </message>
  <message>
   <source>chance that the mean exceeds it</source>
   <translation>probabilidad de que la media lo supere</translation>
  </message>
  <message>
   <source>These are the {count} zones with the highest means. The output layer has all.</source>
   <translation>Estas son las {count} zonas con las medias más altas. La capa de salida las contiene todas.</translation>
  </message>
  <message>
   <source>cutoff</source>
   <translation>ley de corte</translation>
  </message>
  <message>
   <source>mean of {name}</source>
   <translation>media de {name}</translation>
  </message>
  <message>
   <source>Grade and tonnage</source>
   <translation>Ley y tonelaje</translation>
  </message>
  <message>
   <source>How much lies above each cutoff in all zones together, and its mean. This takes it that single cells can be dug or treated. If only larger blocks can, summarize to blocks first.</source>
   <translation>La cantidad que supera cada ley de corte en el conjunto de las zonas, y su media. Se supone que las celdas se pueden excavar o tratar una a una. Si solo es posible con bloques mayores, resuma antes por bloques.</translation>
  </message>
  <message>
   <source>These are of all zones together. OUTPUT_LEVELS has each zone's figures by level.</source>
   <translation>Estas cifras son de todas las zonas juntas. OUTPUT_LEVELS tiene las de cada zona por nivel.</translation>
  </message>
  <message>
   <source>By level</source>
   <translation>Por nivel</translation>
  </message>
  <message>
   <source>Each level's figures, from the top down.</source>
   <translation>Las cifras de cada nivel, de arriba abajo.</translation>
  </message>
  <message>
   <source>Each class's extent in {unit}: the median of {count} realizations, and the 90% interval.</source>
   <translation>La extensión de cada clase en {unit}: la mediana de {count} realizaciones y el intervalo del 90%.</translation>
  </message>
  <message>
   <source>These are the first {count} zones. The output layer has all.</source>
   <translation>Estas son las primeras {count} zonas. La capa de salida las tiene todas.</translation>
  </message>
  <message>
   <source>INPUT has no block with data. Check its mask and its ground.</source>
   <translation>INPUT no tiene ningún bloque con datos. Revise su máscara y su terreno.</translation>
  </message>
  <message>
   <source>Blocks at an edge are partly without data. Multiply each volume by its 'share'.</source>
   <translation>Los bloques de los bordes están en parte sin datos. Multiplique cada volumen por su 'share'.</translation>
  </message>
  <message>
   <source>The levels are depths. Each block is placed at its true height, under the ground.</source>
   <translation>Los niveles son profundidades. Cada bloque se sitúa a su cota real, bajo el terreno.</translation>
  </message>
  <message>
   <source>INPUT is in depths, and does not know the ground. So z is minus the depth, as under flat ground at 0. For true heights, simulate with GROUND.</source>
   <translation>INPUT está en profundidades y no conoce el terreno. Por eso z es la profundidad con signo negativo, como bajo un terreno llano a cota 0. Para obtener cotas reales, simule con GROUND.</translation>
  </message>
  <message>
   <source>{count} blocks lie where the height of the ground is unknown. They are left out, so totals are too low. Simulate with a GROUND that covers the grid.</source>
   <translation>{count} bloques están donde se desconoce la cota del terreno. Se omiten, así que los totales son demasiado bajos. Simule con un GROUND que cubra la cuadrícula.</translation>
  </message>
  <message>
   <source>{count} blocks have a value in some realizations and none in others, and are left out. If NoData means zero there, fill it first.</source>
   <translation>{count} bloques tienen valor en unas realizaciones y no en otras, y se omiten. Si allí la falta de datos significa cero, rellénela antes.</translation>
  </message>
  <message>
   <source>OUTPUT would replace '{path}', and with it the layers {layers}. Choose another file name.</source>
   <translation>OUTPUT reemplazaría '{path}' y, con él, las capas {layers}. Elija otro nombre de archivo.</translation>
  </message>
  <message>
   <source>There are too many blocks for VTK. Average them to larger ones with summarize first.</source>
   <translation>Hay demasiados bloques para VTK. Promédielos antes en bloques mayores con summarize.</translation>
  </message>
  <message>
   <source>The values are classes, so the mean is their probabilities, and the deviation shows how uncertain the class is (its entropy). Do not read those maps as amounts.</source>
   <translation>Los valores son clases, así que la media son sus probabilidades, y la desviación muestra cuán incierta es la clase (su entropía). No lea esos mapas como cantidades.</translation>
  </message>
  <message>
   <source>Use a larger CELL_SIZE, or fewer classes.</source>
   <translation>Use un CELL_SIZE mayor, o menos clases.</translation>
  </message>
  <message>
   <source>SCHEDULER needs the Python package 'distributed'. Install it, or leave SCHEDULER empty.</source>
   <translation>SCHEDULER necesita el paquete de Python 'distributed'. Instálelo o deje SCHEDULER vacío.</translation>
  </message>
  <message>
   <source>No Dask scheduler answers at '{address}' ({reason}). Start one, or leave SCHEDULER empty.</source>
   <translation>Ningún planificador de Dask responde en '{address}' ({reason}). Inicie uno o deje SCHEDULER vacío.</translation>
  </message>
  <message>
   <source>The Dask workers need condsim {version}, and have: {found}. Install the same release on each.</source>
   <translation>Los procesos de trabajo de Dask necesitan condsim {version}, y tienen: {found}. Instale la misma versión en todos.</translation>
  </message>
  <message>
   <source>The Dask scheduler has no workers. Start some, or leave SCHEDULER empty.</source>
   <translation>El planificador de Dask no tiene procesos de trabajo. Inicie alguno o deje SCHEDULER vacío.</translation>
  </message>
  <message>
   <source>The Dask cluster failed ({reason}). Check its log and its workers' memory.</source>
   <translation>El clúster de Dask falló ({reason}). Revise su registro y la memoria de sus procesos de trabajo.</translation>
  </message>
  <message>
   <source>Realization {number} gave a raster with other cells than the first. Fix its extent and cell size.</source>
   <translation>La realización {number} dio un ráster con otras celdas que la primera. Fije su extensión y su tamaño de celda.</translation>
  </message>
  <message>
   <source>Every realization gave the same result. Either it is certain, or the computation does not read the realizations, or does not tell them apart. Check its inputs, and any layer that a formula names.</source>
   <translation>Todas las realizaciones dieron el mismo resultado. O es seguro, o el cálculo no lee las realizaciones o no las distingue. Compruebe sus entradas y cualquier capa que nombre una fórmula.</translation>
  </message>
  <message>
   <source>The result has no value in any cell. Try the algorithm on one band first.</source>
   <translation>El resultado no tiene valor en ninguna celda. Pruebe antes el algoritmo en una banda.</translation>
  </message>
  <message>
   <source>{count:,} cells have a value in some realizations and none in others, and get no statistics. If NoData means zero there, as for a depth of water, fill it in a last step.</source>
   <translation>{count:,} celdas tienen valor en unas realizaciones y no en otras, y quedan sin estadísticas. Si allí NoData significa cero, como en una profundidad de agua, rellénelo en un último paso.</translation>
  </message>
  <message>
   <source>No realization gave a number for {name}. Try it on one band first.</source>
   <translation>Ninguna realización dio un número para {name}. Pruébelo antes en una banda.</translation>
  </message>
  <message>
   <source>{count} realizations gave no number for {name}. The statistics leave them out, and may be biased. If no number means zero, make the computation give 0.</source>
   <translation>{count} realizaciones no dieron número para {name}. Las estadísticas las omiten y pueden estar sesgadas. Si la falta de número significa cero, haga que el cálculo dé 0.</translation>
  </message>
  <message>
   <source>The result has values in {count:,} cells where the stack has none. They count in its mean and areas. If they should not, make the result NoData there.</source>
   <translation>El resultado tiene valores en {count:,} celdas donde la pila no los tiene. Cuentan en su media y en sus áreas. Si no deben contar, deje el resultado sin datos allí.</translation>
  </message>
  <message>
   <source>The result seems to hold codes of classes, whose mean says nothing. Make it 1 for one class and else 0.</source>
   <translation>El resultado parece contener códigos de clases, cuya media no dice nada. Haga que sea 1 para una clase y 0 para las demás.</translation>
  </message>
  <message>
   <source>The result is in longitude and latitude, so its areas are in square degrees. Keep it in a projected CRS.</source>
   <translation>El resultado está en longitud y latitud, así que sus áreas están en grados cuadrados. Manténgalo en un SRC proyectado.</translation>
  </message>
  <message>
   <source>Grid: {shape} cells of {size}, {count:,} of them simulated.</source>
   <translation>Cuadrícula: {shape} celdas de {size}, {count:,} de ellas simuladas.</translation>
  </message>
  <message>
   <source>The grid's CRS is not known ({reason}). Give WKT or an EPSG code.</source>
   <translation>No se reconoce el SRC de la cuadrícula ({reason}). Indique un WKT o un código EPSG.</translation>
  </message>
  <message>
   <source>The grid is in longitude and latitude, and degrees are no measure of distance. Give a projected CRS.</source>
   <translation>La cuadrícula está en longitud y latitud, y los grados no miden distancias. Indique un SRC proyectado.</translation>
  </message>
  <message>
   <source>The grid is nowhere near the samples: the nearest is {gap:.4g} away. Check EXTENT, TEMPLATE and MASK, and the CRS of each layer.</source>
   <translation>La cuadrícula está muy lejos de las muestras: la más cercana está a {gap:.4g}. Revise EXTENT, TEMPLATE y MASK, y el SRC de cada capa.</translation>
  </message>
  <message>
   <source>No sample lies within the grid, so every cell is extrapolated. Check the grid's extent and any levels, and the CRS of each layer.</source>
   <translation>Ninguna muestra está dentro de la cuadrícula, así que todas las celdas se extrapolan. Revise la extensión de la cuadrícula y sus niveles, si los hay, y el SRC de cada capa.</translation>
  </message>
  <message>
   <source>GROUND has no value in {count} cells of the map, so sections and exports cannot place those. Fill its gaps, or leave that area out with MASK.</source>
   <translation>GROUND no tiene valor en {count} celdas del mapa, así que las secciones y las exportaciones no pueden situarlas. Rellene sus huecos, o excluya esa área con MASK.</translation>
  </message>
  <message>
   <source>GROUND has no value in {count} cells of the map. All levels are kept there, so volumes may include air. Fill its gaps, or leave that area out with MASK.</source>
   <translation>GROUND no tiene valor en {count} celdas del mapa. Allí se conservan todos los niveles, así que los volúmenes pueden incluir aire. Rellene sus huecos, o excluya esa área con MASK.</translation>
  </message>
  <message>
   <source>Every cell lies above GROUND. Check its unit and its datum, and Z_MIN; for depths, give DEPTH_FIELD.</source>
   <translation>Todas las celdas están por encima de GROUND. Revise su unidad y su datum, y Z_MIN; para profundidades, indique DEPTH_FIELD.</translation>
  </message>
  <message>
   <source>GROUND lies above all levels, so it cuts off nothing. If the grid should reach it, check Z_MAX and the units; for depths, give DEPTH_FIELD.</source>
   <translation>GROUND está por encima de todos los niveles, así que no recorta nada. Si la cuadrícula debe alcanzarlo, revise Z_MAX y las unidades; para profundidades, indique DEPTH_FIELD.</translation>
  </message>
  <message>
   <source>{count:,} cells lie above GROUND, and get no data.</source>
   <translation>{count:,} celdas están por encima de GROUND y quedan sin datos.</translation>
  </message>
  <message>
   <source>{count} samples lie more than a level above GROUND, and still influence the cells below. Unless that ground was dug away, check that both have one unit and one datum.</source>
   <translation>{count} muestras están más de un nivel por encima de GROUND, y aun así influyen en las celdas de debajo. Salvo que ese terreno se haya excavado, compruebe que ambos tienen la misma unidad y el mismo datum.</translation>
  </message>
  <message>
   <source>OUTPUT_EXCEEDANCE needs a THRESHOLD. Give one, in the data's units.</source>
   <translation>OUTPUT_EXCEEDANCE necesita THRESHOLD. Indíquelo en las unidades de los datos.</translation>
  </message>
  <message>
   <source>Classes have no quantiles or exceedance. Ask for OUTPUT_PROBABILITIES instead.</source>
   <translation>Las clases no tienen cuantiles ni excedencia. Pida OUTPUT_PROBABILITIES en su lugar.</translation>
  </message>
  <message>
   <source>Only the mean, standard deviation, quantiles and exceedance can be written here. Leave the other outputs out.</source>
   <translation>Aquí solo se pueden escribir la media, la desviación estándar, los cuantiles y la probabilidad de superación. Omita las demás salidas.</translation>
  </message>
  <message>
   <source>{name} is written as GeoTIFF. Give a file name that ends in .tif.</source>
   <translation>{name} se escribe como GeoTIFF. Indique un nombre de archivo que termine en .tif.</translation>
  </message>
  <message>
   <source>{name} would overwrite '{path}', which is also {other}. Choose another file name.</source>
   <translation>{name} sobrescribiría '{path}', que también es {other}. Elija otro nombre de archivo.</translation>
  </message>
  <message>
   <source>an input</source>
   <translation>una entrada</translation>
  </message>
  <message>
   <source>{name} cannot be written to '{path}'. Give a file name in a folder that you may write to.</source>
   <translation>No se puede escribir {name} en '{path}'. Indique un nombre de archivo en una carpeta en la que tenga permiso de escritura.</translation>
  </message>
  <message>
   <source>The outputs need at least {needed} in '{folder}', where {free} is free. {cure}</source>
   <translation>Las salidas necesitan al menos {needed} en '{folder}', donde el espacio libre es de {free}. {cure}</translation>
  </message>
  <message>
   <source>'{first}' and '{second}' have different cells. Some algorithms, such as GDAL's raster calculator, pair cells by row and column wherever they lie. Simulate both on one grid, with TEMPLATE.</source>
   <translation>'{first}' y '{second}' tienen celdas distintas. Algunos algoritmos, como la calculadora ráster de GDAL, emparejan las celdas por fila y columna, estén donde estén. Simule ambas pilas en una misma cuadrícula, con TEMPLATE.</translation>
  </message>
  <message>
   <source>'{first}' and '{second}' go back to separate simulations with one seed, so they share their noise and seem correlated. Give each its own SEED, or draw them together by cosimulation.</source>
   <translation>'{first}' y '{second}' proceden de simulaciones separadas con una misma semilla, así que comparten su ruido y parecen correlacionadas. Dé a cada una su propia SEED, o genérelas juntas por cosimulación.</translation>
  </message>
  <message>
   <source>The levels of '{depths}' are depths below the ground, and those of '{heights}' are heights. Simulate both with DEPTH_FIELD, or both with heights.</source>
   <translation>Los niveles de '{depths}' son profundidades bajo el terreno, y los de '{heights}' son cotas. Simule ambos con DEPTH_FIELD, o ambos con cotas.</translation>
  </message>
  <message>
   <source>The stacks lie at different heights: {first}, and {second}. Simulate them with the same Z_MIN, Z_MAX and Z_STEP.</source>
   <translation>Las pilas están a alturas distintas: {first}, y {second}. Simúlelas con los mismos Z_MIN, Z_MAX y Z_STEP.</translation>
  </message>
  <message>
   <source>'{name}' has {count} levels from {bottom:g} to {top:g}</source>
   <translation>'{name}' tiene {count} niveles de {bottom:g} a {top:g}</translation>
  </message>
  <message>
   <source>Some blocks of the stack are partly without data, but the computation takes each for whole, so its areas and totals are too high. Use the stack of cells, or compute a map and give that to zonalrisk.</source>
   <translation>Algunos bloques de la pila carecen en parte de datos, pero el cálculo toma cada uno como completo, así que sus áreas y totales son demasiado altos. Use la pila de celdas, o calcule un mapa y páselo a zonalrisk.</translation>
  </message>
  <message>
   <source>The stack's record of partial blocks does not fit the result's cells, so those blocks count whole, and areas and totals are too high. Use the stack of cells.</source>
   <translation>El registro de bloques parciales de la pila no corresponde a las celdas del resultado, así que esos bloques cuentan como completos, y las áreas y los totales son demasiado altos. Use la pila de celdas.</translation>
  </message>
  <message>
   <source>The stacks' blocks have different cells with data. Areas and totals count those of the first. To make them agree, simulate all with one MASK.</source>
   <translation>Los bloques de las pilas tienen distintas celdas con datos. Las áreas y los totales cuentan las de la primera. Para que coincidan, simúlelas todas con el mismo MASK.</translation>
  </message>
  <message>
   <source>The grid has {count:,} cells; a CELL_SIZE of {size:g} or more would do.</source>
   <translation>La cuadrícula tiene {count:,} celdas; bastaría un CELL_SIZE de {size:g} o más.</translation>
  </message>
  <message>
   <source>Ask for fewer REALIZATIONS, or use a larger CELL_SIZE or another disk.</source>
   <translation>Reduzca REALIZATIONS, aumente CELL_SIZE o use otro disco.</translation>
  </message>
  <message>
   <source>The stack would have {count:,} bands, and a GeoTIFF holds 65,535. Ask for at most {most:,} REALIZATIONS, or for the mean and standard deviation alone.</source>
   <translation>La pila tendría {count:,} bandas, y un GeoTIFF admite 65,535. Indique como máximo {most:,} en REALIZATIONS, o pida solo la media y la desviación estándar.</translation>
  </message>
  <message>
   <source>One realization shows no uncertainty. Ask for more REALIZATIONS.</source>
   <translation>Una sola realización no refleja la incertidumbre. Aumente REALIZATIONS.</translation>
  </message>
  <message>
   <source>MINIMUM is not below MAXIMUM. Swap them, or leave one out.</source>
   <translation>MINIMUM no es menor que MAXIMUM. Intercámbielos u omita uno.</translation>
  </message>
  <message>
   <source>Declustered with cells of {size:.4g}, the spacing of the sparser samples: the mean goes from {raw:.5g} to {declustered:.5g}.</source>
   <translation>Desagrupamiento con celdas de {size:.4g}, el espaciado de las muestras más dispersas: la media pasa de {raw:.5g} a {declustered:.5g}.</translation>
  </message>
  <message>
   <source>REFERENCE holds fewer than two different numbers. Check REFERENCE_FIELD.</source>
   <translation>REFERENCE contiene menos de dos números distintos. Revise REFERENCE_FIELD.</translation>
  </message>
  <message>
   <source>Normal scores, transformed back to values from {low:.5g} to {high:.5g}.</source>
   <translation>Puntuaciones normales, con transformación inversa a valores de {low:.5g} a {high:.5g}.</translation>
  </message>
  <message>
   <source>{name} lies far from the data, and the most extreme simulated values reach out to it, which moves the mean by about {shift:.3g}. Give the most extreme value that is plausible, or leave it out.</source>
   <translation>{name} está lejos de los datos y los valores simulados más extremos llegan hasta él, lo que desplaza la media en unos {shift:.3g}. Indique el valor más extremo que sea plausible, u omítalo.</translation>
  </message>
  <message>
   <source>The measurement errors are large, and a histogram that counts as known allows for them only roughly: means and high values of a skewed variable come out too low. Set TRANSFORM to logarithm, or leave FIXED_DISTRIBUTION, REFERENCE, WEIGHT_FIELD, DECLUSTER and MEAN at their defaults.</source>
   <translation>Los errores de medición son grandes, y un histograma que cuenta como conocido solo los tiene en cuenta de forma aproximada: las medias y los valores altos de una variable asimétrica salen demasiado bajos. Elija «Logaritmo» en TRANSFORM, o deje FIXED_DISTRIBUTION, REFERENCE, WEIGHT_FIELD, DECLUSTER y MEAN en sus valores predeterminados.</translation>
  </message>
  <message>
   <source>Every sample of '{name}' is {value:g}, so there is no variation to model. Choose another FIELD, or give a VARIOGRAM and set TRANSFORM to none.</source>
   <translation>Todas las muestras de '{name}' valen {value:g}, así que no hay variación que modelar. Elija otro FIELD, o indique un VARIOGRAM y elija «Ninguna» en TRANSFORM.</translation>
  </message>
  <message>
   <source>{count} values are zero or negative, and have no logarithm. Set TRANSFORM to normal scores.</source>
   <translation>{count} valores son cero o negativos, y no tienen logaritmo. Elija «Puntuaciones normales» en TRANSFORM.</translation>
  </message>
  <message>
   <source>{name} is {bound:g}, but the values run from {low:g} to {high:g}. Give bounds that enclose them.</source>
   <translation>{name} es {bound:g}, pero los valores van de {low:g} a {high:g}. Indique límites que los abarquen.</translation>
  </message>
  <message>
   <source>The stepwise transform of '{name}' needs at least {least} samples that have the earlier variables too, and there are {count}. Use fewer variables, or another COKRIGING.</source>
   <translation>La transformación por pasos de '{name}' necesita al menos {least} muestras que tengan también las variables anteriores, y hay {count}. Use menos variables u otro COKRIGING.</translation>
  </message>
  <message>
   <source>The local mean leaves no residual to fit a variogram to. Give VARIOGRAM.</source>
   <translation>La media local no deja ningún residuo al que ajustar un variograma. Indique VARIOGRAM.</translation>
  </message>
  <message>
   <source>A structure takes one to three ranges, each above zero.</source>
   <translation>Una estructura lleva de uno a tres alcances, todos mayores que cero.</translation>
  </message>
  <message>
   <source>An angle must be a finite number of degrees.</source>
   <translation>Un ángulo debe ser un número finito de grados.</translation>
  </message>
  <message>
   <source>The smoothness must lie between 0.05 and 20.</source>
   <translation>La suavidad debe estar entre 0.05 y 20.</translation>
  </message>
  <message>
   <source>There are {matrices} matrices of sills for {structures} structures. Give one for each.</source>
   <translation>Hay {matrices} matrices de mesetas para {structures} estructuras. Indique una para cada estructura.</translation>
  </message>
  <message>
   <source>A sill must be a finite number, zero or more.</source>
   <translation>Una meseta debe ser un número finito, mayor o igual que cero.</translation>
  </message>
  <message>
   <source>Every matrix of sills must be square, and all of one size.</source>
   <translation>Todas las matrices de mesetas deben ser cuadradas y del mismo tamaño.</translation>
  </message>
  <message>
   <source>A matrix of sills must be finite and symmetric.</source>
   <translation>Una matriz de mesetas debe ser finita y simétrica.</translation>
  </message>
  <message>
   <source>The sills {matrix} are not positive semi-definite. Make the cross sills smaller.</source>
   <translation>La matriz de mesetas {matrix} no es semidefinida positiva. Reduzca las mesetas cruzadas.</translation>
  </message>
  <message>
   <source>expected '+' or the end of the text</source>
   <translation>se esperaba '+' o el final del texto</translation>
  </message>
  <message>
   <source>VARIOGRAM '{text}' cannot be used. {reason}</source>
   <translation>No se puede usar VARIOGRAM '{text}'. {reason}</translation>
  </message>
  <message>
   <source>VARIOGRAM has matrices of sills, which need full cokriging. Give one number for each sill.</source>
   <translation>VARIOGRAM tiene matrices de mesetas, que requieren cokriging completo. Indique un solo número por meseta.</translation>
  </message>
  <message>
   <source>The sills of VARIOGRAM add up to zero. Give at least one sill above zero.</source>
   <translation>Las mesetas de VARIOGRAM suman cero. Indique al menos una meseta mayor que cero.</translation>
  </message>
  <message>
   <source>Write every sill as a matrix, or none.</source>
   <translation>Escriba como matriz todas las mesetas o ninguna.</translation>
  </message>
  <message>
   <source>Write the nugget once.</source>
   <translation>Escriba el efecto pepita (nugget) una sola vez.</translation>
  </message>
  <message>
   <source>VARIOGRAM cannot be read at character {place} ({found}): {reason}. An example: {example}</source>
   <translation>No se puede leer VARIOGRAM en el carácter {place} ({found}): {reason}. Un ejemplo: {example}</translation>
  </message>
  <message>
   <source>the end</source>
   <translation>el final</translation>
  </message>
  <message>
   <source>expected '{symbol}'</source>
   <translation>se esperaba '{symbol}'</translation>
  </message>
  <message>
   <source>expected a number</source>
   <translation>se esperaba un número</translation>
  </message>
  <message>
   <source>write decimals with a point, not a comma</source>
   <translation>escriba los decimales con punto, no con coma</translation>
  </message>
  <message>
   <source>expected one of {choices}</source>
   <translation>se esperaba uno de estos: {choices}</translation>
  </message>
  <message>
   <source>In the variogram, '{whole},{part}' is read as two ranges, {whole} and {part}. If it is one number, write it with a decimal point and no other mark. If it is two, put a space after the comma.</source>
   <translation>En el variograma, '{whole},{part}' se lee como dos alcances, {whole} y {part}. Si es un solo número, escríbalo con punto decimal y sin otra marca. Si son dos, ponga un espacio tras la coma.</translation>
  </message>
  <message>
   <source>Open the contaminated site sample</source>
   <translation>Abrir el ejemplo de sitio contaminado</translation>
  </message>
  <message>
   <source>Open the Meuse sample</source>
   <translation>Abrir el ejemplo Meuse</translation>
  </message>
  <message>
   <source>Open the terrain sample</source>
   <translation>Abrir el ejemplo de terreno</translation>
  </message>
  <message>
   <source>Open the drill hole sample</source>
   <translation>Abrir el ejemplo de sondeos</translation>
  </message>
 </context>
</TS>
