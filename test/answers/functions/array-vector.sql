SELECT vector_norm(a), vector_norm(a, 1F), vector_norm(a, float('inf')) AS largest, vector_normalize(a), vector_normalize(a, 1F), vector_inner_product(a, b), vector_l2_distance(a, b), vector_cosine_similarity(a, b) FROM VALUES (array(1.1F, 2.3F, -3.7F), array(0.3F, 2F, 9F)), (array(), array()), (array(0F), array(1F)), (array(1F, NULL), array(1F, 2F)), (array(1e30F), array(float('NaN'))), (NULL, array(1F)) t(a, b)
----
["vector_norm(a, 2.0): float","vector_norm(a, 1.0): float","largest: float","vector_normalize(a, 2.0): array<float>","vector_normalize(a, 1.0): array<float>","vector_inner_product(a, b): float","vector_l2_distance(a, b): float","vector_cosine_similarity(a, b): float"]
["0.0","0.0","0.0","[]","[]","0.0","0.0",null]
["0.0","0.0","0.0",null,null,"0.0","1.0",null]
["1.0E30","1.0E30","1.0E30","[1.0]","[1.0]","NaN","NaN","NaN"]
["4.4933286","7.1","3.7","[0.24480739, 0.51186997, -0.82344306]","[0.15492958, 0.32394364, -0.52112675]","-28.37","12.728707","-0.68446606"]
[null,null,null,null,null,null,null,null]
[null,null,null,null,null,null,null,null]

SELECT vector_norm(array(1F), 3F)
----
error: INVALID_VECTOR_NORM_DEGREE

SELECT vector_norm(array(1D))
----
error: DATATYPE_MISMATCH

SELECT vector_inner_product(array(1F), array(1F, 2F))
----
error: VECTOR_DIMENSION_MISMATCH
